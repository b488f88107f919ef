"""What a licensee hands over: a case's file, a station's complaint log, a letter of advice."""
