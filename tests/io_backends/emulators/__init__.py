"""Devices for the back ends to talk to. They are written from the manuals, not from the drivers."""
