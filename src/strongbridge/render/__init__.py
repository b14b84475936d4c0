"""One renderer for each output. Each reads `Findings`, and none knows a command."""
