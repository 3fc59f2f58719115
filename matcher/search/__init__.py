"""The search over motor × gear × propeller."""
