"""The Cournot report, and the exhibits that it shares with the New Zealand study."""
