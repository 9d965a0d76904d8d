"""Any structure under further linear rows."""
