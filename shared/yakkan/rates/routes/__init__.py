"""The routes that publish and read unit prices."""
