"""Simon's two-stage designs: the best exact ones that stop only for futility."""
