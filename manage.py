#!/usr/bin/env python
from rfdocket.cli import main

if __name__ == "__main__":
    main()
