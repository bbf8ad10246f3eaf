"""The bundled networks, installed as `anycast_protect.instances`."""
