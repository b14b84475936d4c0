"""Files as bytes and text: opening, unpacking and decoding."""
