"""Every reader and writer: for meshes, for pencils and for modes."""
