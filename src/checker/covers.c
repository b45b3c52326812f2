// ---- Min-sum set cover: without feedback a policy is one order, and a tree lists the prefixes that no rule drops ----
//
// Giving up is one more box, the last, that covers every row. docs/proofs/min-sum.md proves the rules.

enum { COVERS = 10 };  // the record

// The uncovered mass that a box covers, and its cost.
typedef struct {
  Whole gain;
  Whole cost;
  uint32_t box;
} Move;

// Where a prefix stands.
typedef struct {
  Whole paid;
  Whole left;         // the uncovered mass
  Whole least_lasts;  // what that mass pays for the boxes that will cover it, at least
  Whole* gains;       // by box
  Move* ranked;       // the boxes that have a gain, fastest first
  uint32_t useful;    // their number
} Standing;

static Whole proved_of_covers;
static uint32_t move_count;
static Move* moves_made;
static Whole* least_costs;    // by row, among the boxes that cover it
static uint32_t* covered_at;  // by row, a place in the prefix or NONE
static Whole* taken_at;       // by place, the mass that it took from the box in question

static Whole move_cost(uint32_t box) { return box < table.boxes ? table.cost[box] : table.threshold; }

static bool covers(uint32_t box, uint32_t row) { return box == table.boxes || table.price[row_cells(row)[box]] == 0; }

static Move move_of(const Standing* now, uint32_t box) { return (Move){now->gains[box], move_cost(box), box}; }

// Above 0 if the first is the faster. It is what that saves by going first, if the two are neighbours.
static Whole lead_of(Move one, Move other) { return one.gain * other.cost - other.gain * one.cost; }

static int faster_first(const void* one, const void* other) {
  const Whole lead = lead_of(*(const Move*)one, *(const Move*)other);
  return lead > 0 || (lead == 0 && ((const Move*)one)->box < ((const Move*)other)->box) ? -1 : 1;
}

static Standing new_standing(void) {
  return (Standing){0, 0, 0, allocate(move_count, sizeof(Whole)), allocate(move_count, sizeof(Move)), 0};
}

static void release_standing(Standing* standing) {
  release(standing->gains, move_count, sizeof(Whole));
  release(standing->ranked, move_count, sizeof(Move));
}

static void count_row(Standing* standing, uint32_t row, Whole weight) {
  standing->left += weight;
  standing->least_lasts += weight * least_costs[row];
  for (uint32_t box = 0; box < move_count; box++)
    standing->gains[box] += covers(box, row) ? weight : 0;
}

static void rank_moves(Standing* standing) {
  standing->useful = 0;
  for (uint32_t box = 0; box < move_count; box++) {
    if (standing->gains[box] > 0)
      standing->ranked[standing->useful++] = move_of(standing, box);
  }
  qsort(standing->ranked, standing->useful, sizeof(Move), faster_first);
}

// A row that a free box covers has the least cost 0, and counts for nothing.
static bool is_uncovered(uint32_t row) { return covered_at[row] == NONE && least_costs[row] > 0; }

static void look_past(const Standing* now, uint32_t box, Standing* next) {
  next->paid = now->paid + now->left * move_cost(box);
  next->left = now->left;
  next->least_lasts = now->least_lasts;
  memcpy(next->gains, now->gains, move_count * sizeof(Whole));
  for (uint32_t row = 0; row < table.rows; row++) {
    if (is_uncovered(row) && covers(box, row))
      count_row(next, row, -table.weight[row]);
  }
  rank_moves(next);
}

// On every order that goes on from here and is never faster than `top`, as if no boxes overlapped.
static Whole cover_bound(const Standing* now, Move top) {
  Whole left = now->left;
  Whole doubled = now->least_lasts;
  for (uint32_t i = 0; i < now->useful && left > 0; i++) {
    const Whole cost = now->ranked[i].cost;
    const Whole gain = least(now->ranked[i].gain, (top.gain * cost + top.cost - 1) / top.cost);
    if (gain < left) {
      doubled += (2 * left - gain) * cost;
    } else {
      const Whole last = left * cost % gain / cost;  // what is left at the last whole time before the end
      doubled += left * cost / gain * (left + last) + last;
    }
    left -= gain;
  }
  return left > 0 ? table.infinite : now->paid + (doubled + 1) / 2;
}

// Whether the move does better at some earlier place than next, or as well and earlier in the dictionary.
static bool belongs_earlier(Move move, uint32_t length) {
  memset(taken_at, 0, length * sizeof(Whole));
  for (uint32_t row = 0; row < table.rows; row++) {
    if (covered_at[row] != NONE && covers(move.box, row))
      taken_at[covered_at[row]] += table.weight[row];
  }
  Whole saving = 0;
  for (uint32_t place = length; place-- > 0;) {
    move.gain += taken_at[place];
    saving += lead_of(move, moves_made[place]);
    if (saving > 0 || (saving == 0 && move.box < moves_made[place].box))
      return true;
  }
  return false;
}

static bool is_dropped(const Standing* now, Move move, uint32_t length, Whole claimed, Standing* next) {
  if (cover_bound(now, move) >= claimed || belongs_earlier(move, length))
    return true;
  look_past(now, move.box, next);
  return cover_bound(next, move) >= claimed;
}

// Reads the boxes that follow the prefix, and then the lists of all longer prefixes.
static void check_next_boxes(const Standing* now, uint32_t length, Whole claimed) {
  steps_checked++;
  show_progress();
  require(now->left > 0, REJECTED, "it extends a whole order");
  require(length < LONGEST_PREFIX, UNREADABLE, "a prefix is too long");
  bool* is_listed = allocate(move_count, sizeof(bool));
  for (uint32_t count = read_below(move_count + 1, "the number of next boxes"), lowest = 0; count > 0; count--) {
    const uint32_t box = read_below(table.boxes, "a next box");
    require(box >= lowest, UNREADABLE, "the next boxes do not ascend");
    require(now->gains[box] > 0, REJECTED, "a next box covers nothing new");
    is_listed[box] = true;
    lowest = box + 1;
  }
  Standing next = new_standing();
  for (uint32_t box = 0; box < move_count; box++) {
    const bool is_settled =
        is_listed[box] || now->gains[box] == 0 || is_dropped(now, move_of(now, box), length, claimed, &next);
    require(is_settled, REJECTED, "a prefix of %u boxes falls short of the bound", length + 1);
  }
  for (uint32_t box = 0; box < move_count; box++) {
    if (!is_listed[box])
      continue;
    look_past(now, box, &next);
    moves_made[length] = move_of(now, box);
    for (uint32_t row = 0; row < table.rows; row++)
      covered_at[row] = is_uncovered(row) && covers(box, row) ? length : covered_at[row];
    check_next_boxes(&next, length + 1, claimed);
    for (uint32_t row = 0; row < table.rows; row++)
      covered_at[row] = covered_at[row] == length ? NONE : covered_at[row];
  }
  release_standing(&next);
  release(is_listed, move_count, sizeof(bool));
}

static void require_no_feedback(void) {
  require(table.kind == COVER || table.kind == THRESHOLD, REJECTED, "the problem is not one of covering");
  for (uint32_t box = 0; box < table.boxes; box++) {
    uint32_t miss = NONE;
    for (uint32_t row = 0; row < table.rows; row++) {
      if (covers(box, row))
        continue;
      require(miss == NONE || miss == row_cells(row)[box], REJECTED, "the table gives feedback");
      miss = row_cells(row)[box];
    }
  }
}

static void prepare_covers(void) {
  move_count = table.boxes + (table.kind == THRESHOLD);
  moves_made = allocate(move_count, sizeof(Move));
  taken_at = allocate(move_count, sizeof(Whole));
  least_costs = allocate(table.rows, sizeof(Whole));
  covered_at = allocate(table.rows, sizeof(uint32_t));
  for (uint32_t row = 0; row < table.rows; row++) {
    covered_at[row] = NONE;
    least_costs[row] = table.never;
    for (uint32_t box = 0; box < move_count; box++)
      least_costs[row] = covers(box, row) ? least(least_costs[row], move_cost(box)) : least_costs[row];
  }
}

// A total, and the tree that proves it.
static void check_cover_record(void) {
  require_no_feedback();
  if (moves_made == NULL)
    prepare_covers();
  const Whole claimed = read_number();
  const unsigned long long last_step = steps_checked + read_count("the number of prefixes");
  Standing start = new_standing();
  for (uint32_t row = 0; row < table.rows; row++)
    count_row(&start, row, is_uncovered(row) ? table.weight[row] : 0);
  rank_moves(&start);
  check_next_boxes(&start, 0, claimed);
  release_standing(&start);
  require(steps_checked == last_step, UNREADABLE, "the number of prefixes is wrong");
  proved_of_covers = most(proved_of_covers, claimed);
}
