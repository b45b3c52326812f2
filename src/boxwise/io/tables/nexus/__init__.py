"""NEXUS files (Maddison, Swofford and Maddison 1997): a matrix of taxa by characters."""
