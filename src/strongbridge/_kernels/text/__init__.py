"""The tokenizers that the readers share: bytes in, indices out."""
