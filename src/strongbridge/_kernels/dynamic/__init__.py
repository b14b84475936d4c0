"""What the engines that follow updates to `Connectivity` share."""
