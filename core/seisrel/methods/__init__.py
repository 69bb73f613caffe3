"""Methods that the plugins and the engine share. They know the interfaces, and nothing of a study."""
