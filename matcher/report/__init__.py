"""Results as terminal text, CSV, JSON, pages and plots. Units other than SI begin here."""
