// ---- Fixed orders ----

// Checks a record that only a proof about fixed orders may hold.
static void check_order_record(uint32_t record) { require(false, UNREADABLE, "record %u is unknown", record); }

// What is proved of every fixed order. Each is an adaptive policy too.
static Whole order_bound(const State* root) { return known_bound(root); }
