"""Plans without converters: lightpaths that keep their wavelength."""
