"""The writers. Each refuses a graph, if at all, before it yields any text."""
