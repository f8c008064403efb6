"""What version 1.0.0 (commit b30e6b2) promised: its workbooks open whole, and programs written for it run.

The workbooks and `recorded.json` came from that commit, by `record.py`. Never make them with a later one.
"""
