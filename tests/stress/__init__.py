"""Every analysis on all small graphs, on huge and real ones, and when cut short."""
