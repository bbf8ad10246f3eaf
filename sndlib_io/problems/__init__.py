"""SNDlib's model and solution files, native and XML."""
