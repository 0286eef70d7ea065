"""Several arms against one control: given the control arm's path, the arms are independent."""
