"""The explorer: a local page on which a design follows its inputs."""
