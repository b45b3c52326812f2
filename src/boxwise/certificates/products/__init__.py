"""Direct certificates, for mixtures and for tables with uncertain cells."""
