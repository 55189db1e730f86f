"""Families and rules that only the files of earlier releases use. Only the registry names them."""
