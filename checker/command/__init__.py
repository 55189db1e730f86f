"""The command `checker`: its arguments, folders, archives and time limit. Nothing here proves anything."""
