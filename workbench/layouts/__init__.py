"""How patients are arranged, if not one by one. Each layout has one home here."""
