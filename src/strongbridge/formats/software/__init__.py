"""What programs are made of: lock files, SBOMs, bundles, calls and heaps."""
