"""What can be asked about a network. Each module turns a `Model` into `Findings`."""
