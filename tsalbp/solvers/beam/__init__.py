"""Our own solver. One question, asked many times: is there a line within this box?"""
