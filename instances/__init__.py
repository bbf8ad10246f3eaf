"""The bundled networks and studies, installed as `anycast_protect.instances`."""
