"""Another name for keep_best.py."""

from keep_best import main

if __name__ == "__main__":
    main()
