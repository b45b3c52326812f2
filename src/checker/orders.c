// ---- Fixed orders: a tree of prefixes, each of which is bounded, beaten by a rival, or extended by every box ----
//
// A prefix splits the rows into a tree of groups. Each pays the lesser of stopping and going on, and what the last
// ones, the leaves, pay to go on lies between a low and a high. docs/proofs/fixed-order.md proves the rules.

enum { ORDERS = 8 };  // the record

#define LONGEST_PREFIX 6000  // `worth_of` calls itself once for each box

// What a group still pays, for three guesses at the leaves.
typedef struct {
  Whole low;          // at their lows
  Whole high;         // at their highs
  Whole tested;       // at their lows plus the rival's stakes
  Whole staked_mass;  // of its leaves that have a stake
} Worth;

// What the last call of `weigh` found of a row.
typedef struct {
  Whole stake;         // one row of a leaf holds the most by which that leaf can raise the total
  Whole patience;      // how long the row would wait for its favourite box
  uint32_t favourite;  // a place in `rest`
} Outlook;

static Whole proved_of_orders;
static uint32_t* prefix;
static uint32_t* rival;
static uint32_t prefix_length;
static bool* is_in_prefix;
static uint32_t* rest;  // the other boxes, cheapest first
static uint32_t rest_count;
static Whole rest_cost;
static Outlook* outlooks;
static Whole* rival_stakes;  // by row
static Whole* least_values;  // by row, its price with every box open
static Whole* losses;        // by place in `rest`
static uint32_t most_outcomes;
static State all_rows;
static Split fresh_groups;
static State* waiting_groups;

// The least that a row pays for each unit of weight, if it opens one more box at least.
static Whole row_low(uint32_t row, Whole price) {
  if (table.takes_unopened)
    return table.cost[rest[0]] + least_values[row];
  Whole best = table.cost[rest[0]] + price;
  Whole second = best;
  for (uint32_t place = 0; place < rest_count; place++) {
    const Whole offer = table.cost[rest[place]] + table.price[row_cells(row)[rest[place]]];
    if (offer < best)
      outlooks[row].favourite = place;
    second = least(second, most(best, offer));
    best = least(best, offer);
  }
  outlooks[row].patience = second - best;
  return best;
}

static Worth going_from_leaf(const State* leaf) {
  if (leaf->room == 0 || rest_count == 0)
    return (Worth){table.infinite, table.infinite, table.infinite, 0};
  const bool may_open_all = leaf->room >= rest_count;
  Worth going = {table.kind == IDENTIFY ? simple_bound(leaf) : 0, 0, 0, 0};
  for (uint32_t i = 0; i < leaf->size; i++) {
    const uint32_t row = leaf->rows[i];
    if (table.kind != IDENTIFY)
      going.low += table.weight[row] * row_low(row, leaf->price);
    going.high += table.weight[row] * (may_open_all ? rest_cost + least_values[row] : table.never);
    going.tested += rival_stakes[row];
  }
  going.high = most(going.high, going.low);
  going.tested += going.low;
  outlooks[leaf->rows[0]].stake = going.high - going.low;
  going.staked_mass = going.high > going.low ? leaf->mass : 0;
  for (uint32_t i = 0; going.staked_mass == 0 && i < leaf->size; i++)
    outlooks[leaf->rows[i]].patience = 0;
  return going;
}

// A group that may do best to stop loses at most its margin, which limits the stakes and the patience in it.
static Worth with_stopping(const State* group, Worth going) {
  const Whole stop = stop_total(group);
  if (stop >= going.high)
    return going;
  const Whole margin = most(stop - going.low, 0);
  const Whole share = margin == 0 ? 0 : margin / going.staked_mass;
  for (uint32_t i = 0; i < group->size; i++) {
    Outlook* outlook = &outlooks[group->rows[i]];
    outlook->patience = least(outlook->patience, share);
    outlook->stake = least(outlook->stake, margin);
  }
  if (margin == 0)
    return (Worth){stop, stop, stop, 0};
  return (Worth){going.low, stop, least(stop, going.tested), going.staked_mass};
}

// The group's children wait in `children`, and take its place among the rows.
static Worth worth_of(const State* group, const uint32_t* boxes, uint32_t depth, State* children) {
  if (is_free(group))
    return (Worth){0, 0, 0, 0};
  if (depth == prefix_length)
    return with_stopping(group, going_from_leaf(group));
  open_box(group, boxes[depth], &fresh_groups);
  const uint32_t count = fresh_groups.count;
  memcpy(group->rows, fresh_groups.rows, group->size * sizeof(uint32_t));
  for (uint32_t i = 0; i < count; i++) {
    children[i] = fresh_groups.parts[i];
    children[i].rows = group->rows + (children[i].rows - fresh_groups.rows);
  }
  const Whole opening = group->mass * table.cost[boxes[depth]];
  Worth going = {opening, opening, opening, 0};
  for (uint32_t i = 0; i < count; i++) {
    const Worth child = worth_of(&children[i], boxes, depth + 1, children + count);
    going.low = add(going.low, child.low);
    going.high = add(going.high, child.high);
    going.tested = add(going.tested, child.tested);
    going.staked_mass += child.staked_mass;
  }
  return with_stopping(group, going);
}

// The worth of all rows, if the prefix's boxes come in this order.
static Worth weigh(const uint32_t* boxes) {
  rest_count = 0;
  rest_cost = 0;
  for (uint32_t box = 0; box < table.boxes; box++) {
    if (!is_in_prefix[box]) {
      rest[rest_count++] = box;
      rest_cost += table.cost[box];
    }
  }
  if (table.kind == IDENTIFY && rest_count > 0)
    use_shape(&all_rows, (Shape){table.cost[rest[0]], most_outcomes, 0, 0});
  for (uint32_t row = 0; row < table.rows; row++) {
    all_rows.rows[row] = row;
    outlooks[row] = (Outlook){0, 0, 0};
  }
  return worth_of(&all_rows, boxes, 0, waiting_groups);
}

// All boxes of the rest but `ahead` stand behind so many others. Those are at best the ones whose rows lose least.
static void check_bound(Whole claimed) {
  Whole bound = weigh(prefix).low;
  Whole waited = 0;
  for (uint32_t ahead = 1; bound < claimed; ahead++) {
    require(ahead < rest_count, REJECTED, "a prefix of %u boxes falls short of the bound", prefix_length);
    const Whole wait = prefix_length + ahead >= table.cap ? table.infinite : waited + table.cost[rest[ahead - 1]];
    memset(losses, 0, rest_count * sizeof(Whole));
    for (uint32_t row = 0; row < table.rows; row++)
      losses[outlooks[row].favourite] += table.weight[row] * most(least(outlooks[row].patience, wait) - waited, 0);
    qsort(losses, rest_count, sizeof(Whole), heavier_first);
    for (uint32_t place = ahead; place < rest_count; place++)
      bound += losses[place];
    waited = wait;
  }
}

// The rival is better whatever follows, or as good and earlier in the dictionary.
static void check_rival(void) {
  int order = 0;
  for (uint32_t i = 0; i < prefix_length; i++) {
    rival[i] = read_below(table.boxes, "a rival's box");
    require(is_in_prefix[rival[i]], REJECTED, "a rival has other boxes than its prefix");
    is_in_prefix[rival[i]] = false;
    order = order != 0 ? order : (rival[i] > prefix[i]) - (rival[i] < prefix[i]);
  }
  for (uint32_t i = 0; i < prefix_length; i++)
    is_in_prefix[rival[i]] = true;

  Whole promised = weigh(rival).low;
  for (uint32_t row = 0; row < table.rows; row++) {
    rival_stakes[row] = outlooks[row].stake;
    promised += rival_stakes[row];
  }
  const Whole tested = weigh(prefix).tested;
  require(tested > promised || (tested == promised && order < 0), REJECTED, "a rival does not beat its prefix");
}

// Reads the ruling on the prefix, and if it branches those on all longer ones.
static void check_prefix(Whole claimed) {
  steps_checked++;
  show_progress();
  const bool branches = read_below(2, "whether a prefix branches");
  const Whole rival_length = read_number();
  require(rival_length == 0 || (rival_length == prefix_length && !branches), UNREADABLE, "a rival's length is wrong");
  if (rival_length > 0)
    check_rival();
  else if (!branches)
    check_bound(claimed);
  if (!branches)
    return;
  require(prefix_length < table.boxes && prefix_length < table.cap, REJECTED, "it extends a whole order");
  require(prefix_length < LONGEST_PREFIX, UNREADABLE, "a prefix is too long");
  for (uint32_t box = 0; box < table.boxes; box++) {
    if (is_in_prefix[box])
      continue;
    is_in_prefix[box] = true;
    prefix[prefix_length++] = box;
    check_prefix(claimed);
    prefix_length--;
    is_in_prefix[box] = false;
  }
}

static void prepare_orders(void) {
  prefix = allocate(table.boxes, sizeof(uint32_t));
  rival = allocate(table.boxes, sizeof(uint32_t));
  is_in_prefix = allocate(table.boxes, sizeof(bool));
  rest = allocate(table.boxes, sizeof(uint32_t));
  losses = allocate(table.boxes, sizeof(Whole));
  outlooks = allocate(table.rows, sizeof(Outlook));
  rival_stakes = allocate(table.rows, sizeof(Whole));
  least_values = allocate(table.rows, sizeof(Whole));
  waiting_groups = allocate((uint64_t)table.rows + table.boxes, sizeof(State));
  fresh_groups = new_split();
  all_rows = root_state();
  for (uint32_t box = 0; box < table.boxes; box++) {
    open_box(&all_rows, box, &fresh_groups);
    most_outcomes = most(most_outcomes, fresh_groups.count);
  }
  for (uint32_t row = 0; row < table.rows && table.kind != IDENTIFY; row++) {
    least_values[row] = table.start_price;
    for (uint32_t box = 0; box < table.boxes; box++)
      least_values[row] = least(least_values[row], table.price[row_cells(row)[box]]);
  }
}

// Checks a record that only a proof about fixed orders may hold: a total, and the rulings that prove it.
static void check_order_record(uint32_t record) {
  require(record == ORDERS, UNREADABLE, "record %u is unknown", record);
  if (prefix == NULL)
    prepare_orders();
  const Whole claimed = read_number();
  const unsigned long long last_step = steps_checked + read_count("the number of prefixes");
  check_prefix(claimed);
  require(steps_checked == last_step, UNREADABLE, "the number of prefixes is wrong");
  proved_of_orders = most(proved_of_orders, claimed);
}

// What is proved of every fixed order. Each is an adaptive policy too.
static Whole order_bound(const State* root) { return most(known_bound(root), proved_of_orders); }
