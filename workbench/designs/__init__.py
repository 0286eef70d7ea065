"""How a trial decides. Each kind of design has one home here, behind `contract`."""
