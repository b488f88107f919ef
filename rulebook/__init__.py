"""The law and the physics: no Django, no database, no clock."""
