"""What to show, as plain records. Text, JSON, CSV and the page only render these."""
