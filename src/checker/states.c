// ---- States: what opening a box does to one, what stopping costs, and what is proved of each ----

typedef struct {
  uint32_t* rows;  // ascending, and so heaviest first
  uint32_t size;
  uint32_t room;  // how many more boxes a path may open
  Whole price;
  Whole mass;
} State;

// Rows sorted by a key, such as their label in one box. Each part has its rows and its mass.
typedef struct {
  uint32_t count;
  State* parts;
  uint32_t* keys;  // by part
  uint32_t* rows;
} Split;

static uint32_t* tally;  // by key; all 0 between uses

static Split new_split(void) {
  Split split = {0, NULL, NULL, NULL};
  split.parts = allocate(table.rows, sizeof(State));
  split.keys = allocate(table.rows + 1, sizeof(uint32_t));
  split.rows = allocate(table.rows, sizeof(uint32_t));
  return split;
}

// A counting sort, where the key of a row is `keys[row * stride]`.
static void split_by(const State* state, const Key* keys, size_t stride, Split* split) {
  const uint32_t* rows = state->rows;
  const uint32_t size = state->size;
  uint32_t count = 0;
  for (uint32_t i = 0; i < size; i++) {
    const uint32_t key = keys[rows[i] * stride];
    split->keys[count] = key;  // it is kept only if it is new
    count += tally[key] == 0;
    tally[key]++;
  }
  uint32_t* free_rows = split->rows;
  for (uint32_t i = 0; i < count; i++) {
    split->parts[i] = (State){free_rows, 0, state->room, state->price, 0};
    free_rows += tally[split->keys[i]];
    tally[split->keys[i]] = i;
  }
  for (uint32_t i = 0; i < size; i++) {
    State* its_part = &split->parts[tally[keys[rows[i] * stride]]];
    its_part->rows[its_part->size++] = rows[i];
    its_part->mass += table.weight[rows[i]];
  }
  for (uint32_t i = 0; i < count; i++)
    tally[split->keys[i]] = 0;
  split->count = count;
}

// The children of a state that has room. With optional inspection the rows alone say what stopping costs, so only the
// price 0 is remembered.
static void open_box(const State* state, uint32_t box, Split* children) {
  split_by(state, table.cells + box, table.stride, children);
  for (uint32_t i = 0; i < children->count; i++) {
    State* child = &children->parts[i];
    const Whole shown = table.price[children->keys[i]];
    if (shown == 0 || !table.takes_unopened)
      child->price = least(child->price, shown);
    if (child->room != UNCAPPED)
      child->room--;
  }
}

// A useless box changes nothing, now or later. Every box that is already open is useless.
static bool is_useless(const State* state, const Split* children) {
  return children->count == 1 && children->parts[0].price == state->price;
}

static State root_state(void) {
  State root = {allocate(table.rows, sizeof(uint32_t)), table.rows, table.cap, table.start_price, table.mass};
  for (uint32_t row = 0; row < table.rows; row++)
    root.rows[row] = row;
  return root;
}

static bool is_free(const State* state) {
  if (table.kind != IDENTIFY)
    return state->price == 0;
  for (uint32_t i = 1; i < state->size; i++) {
    if (table.class_of[state->rows[i]] != table.class_of[state->rows[0]])
      return false;
  }
  return true;
}

static Whole total_at_price(Whole mass, Whole price) { return price == table.never ? table.infinite : mass * price; }

// Sums stop at `infinite`, so they cannot overflow.
static Whole add(Whole left, Whole right) { return least(left + right, table.infinite); }

// The total for taking one box in all these rows, or `enough` if that is less.
static Whole taking_total(const State* state, uint32_t box, Whole enough) {
  Whole total = 0;
  for (uint32_t i = 0; i < state->size && total < enough; i++) {
    const uint32_t row = state->rows[i];
    total += total_at_price(table.weight[row], table.price[row_cells(row)[box]]);
  }
  return least(total, enough);
}

// `infinite` where stopping is not allowed.
static Whole stop_total(const State* state) {
  if (is_free(state))
    return 0;
  Whole total = total_at_price(state->mass, state->price);
  for (uint32_t box = 0; table.takes_unopened && box < table.boxes; box++)
    total = taking_total(state, box, total);
  return total;
}

// A state with its own rows. It is first on the stack of open states, and then in a bucket of proved ones.
typedef struct Claim {
  struct Claim* next;
  Whole bound;
  Whole price;
  uint32_t room;
  uint32_t size;
  uint32_t rows[];
} Claim;

static struct {
  Claim** buckets;
  uint64_t bucket_count;  // a power of 2
  uint64_t count;
} claims;

static size_t claim_bytes(uint32_t size) { return sizeof(Claim) + size * sizeof(uint32_t); }

// The hash only finds a bucket. States are compared whole.
static Claim** bucket_of(const uint32_t* rows, uint32_t size) {
  uint64_t hash = 0;
  for (uint32_t i = 0; i < size; i++)
    hash = (hash + rows[i] + 1) * 0x9E3779B97F4A7C15;
  return &claims.buckets[(hash >> 28) & (claims.bucket_count - 1)];
}

static bool has_rows_and_price(const Claim* claim, const uint32_t* rows, uint32_t size, Whole price) {
  return claim->size == size && claim->price == price && memcmp(claim->rows, rows, size * sizeof(uint32_t)) == 0;
}

// The best bound that a step has proved. Less room only takes policies away, so a step with more room counts too.
static Whole proved_bound(const State* state) {
  Whole bound = 0;
  for (const Claim* claim = *bucket_of(state->rows, state->size); claim; claim = claim->next) {
    if (claim->room >= state->room && has_rows_and_price(claim, state->rows, state->size, state->price))
      bound = most(bound, claim->bound);
  }
  return bound;
}

static void put_in_bucket(Claim* claim) {
  Claim** bucket = bucket_of(claim->rows, claim->size);
  claim->next = *bucket;
  *bucket = claim;
}

static void double_buckets(void) {
  Claim** old = claims.buckets;
  const uint64_t old_count = claims.bucket_count;
  claims.bucket_count = old_count ? 2 * old_count : 1;
  claims.buckets = allocate(claims.bucket_count, sizeof(Claim*));
  for (uint64_t i = 0; i < old_count; i++) {
    while (old[i]) {
      Claim* claim = old[i];
      old[i] = claim->next;
      put_in_bucket(claim);
    }
  }
  release(old, old_count, sizeof(Claim*));
}

static void remember(Claim* claim) {
  for (Claim* known = *bucket_of(claim->rows, claim->size); known; known = known->next) {
    if (known->room == claim->room && has_rows_and_price(known, claim->rows, claim->size, claim->price)) {
      known->bound = most(known->bound, claim->bound);
      release(claim, 1, claim_bytes(claim->size));
      return;
    }
  }
  put_in_bucket(claim);
  claims.count++;
  if (2 * claims.count > claims.bucket_count)
    double_buckets();
}
