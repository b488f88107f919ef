"""The FCC's ULS licence zip. Fields are numbered from 1, as in the FCC's definitions."""
