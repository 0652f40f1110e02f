"""The Data page, and the panels of the Explore page that need a table."""
