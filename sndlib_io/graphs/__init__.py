"""General graphs: GML, GEXF and JSON files, and the graphs that other libraries hold."""
