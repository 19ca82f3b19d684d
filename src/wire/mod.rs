//! The JSON shapes of the engine's types, shared by the API, the files and the commands.
