# A month's name cannot be misread as a day, and an instant always names its zone.
DATE_FORMAT = "M j, Y"
DATETIME_FORMAT = "M j, Y, H:i T"
