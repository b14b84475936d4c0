"""What each ranked failure cuts off, and the places that many of them share."""
