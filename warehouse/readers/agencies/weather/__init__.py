"""Weather services, some of which gauge rivers too."""
