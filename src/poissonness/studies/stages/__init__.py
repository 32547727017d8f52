"""The stages that take a study from its samples to its estimates."""
