"""The least depth: all ANDs that can run at once do."""
