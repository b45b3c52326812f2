// ---- The instance ----

enum Kind { PANDORA, THRESHOLD, COVER, IDENTIFY };
#define UNCAPPED NONE
#define TILE 64  // a shortcut reads so many cells at once, also past the end of a row

// What a cell shows: a fraction, where a denominator of 0 means `inf`, or in `cover` and `identify` a text.
typedef struct {
  Whole numerator;
  Whole denominator;
  Text text;
} Label;

// Costs and prices are in units of 1/scale. Boxes come cheapest first, and rows heaviest first.
static struct {
  enum Kind kind;
  bool takes_unopened;  // optional inspection
  uint32_t cap;         // the most boxes on a path
  Text ceiling;         // if there is one, each value is a reward's shortfall from it
  Whole scale;
  Whole threshold;

  uint32_t labels;
  Label* label;
  Whole* price;         // by label: what stopping costs once it is seen
  uint32_t free_label;  // the first whose price is 0, or else one that no cell has
  Whole never;          // stands for the price where stopping is not allowed; it is more than any row can pay
  Whole start_price;

  uint32_t boxes;
  Text* box_name;
  Whole* cost;

  uint32_t rows;
  uint32_t classes;  // 0 if each row is its own
  Whole* weight;
  Key* class_of;
  Whole mass;      // the sum of all weights
  Whole infinite;  // above the total of every policy

  size_t stride;  // between rows of `cells`
  Key* cells;
} table;

static Key* row_cells(uint32_t row) { return table.cells + row * table.stride; }

static uint32_t read_key_count(const char* what) {
  const uint32_t count = read_count(what);
  require(count == (Key)count, TOO_LONG, "%s is too large for this checker", what);
  return count;
}

static bool has_numbers(void) { return table.kind == PANDORA || table.kind == THRESHOLD; }

static bool precedes(Label left, Label right) {
  if (has_numbers())
    return checked_product(left.numerator, right.denominator) < checked_product(right.numerator, left.denominator);
  const int order = memcmp(left.text.bytes, right.text.bytes, least(left.text.length, right.text.length));
  return order < 0 || (order == 0 && left.text.length < right.text.length);
}

// They must ascend, so that two cells that look alike have one label.
static void read_labels(void) {
  table.labels = read_key_count("the number of labels");
  table.label = allocate(table.labels, sizeof(Label));
  for (uint32_t i = 0; i < table.labels; i++) {
    Label* label = &table.label[i];
    if (has_numbers()) {
      label->numerator = read_number();
      label->denominator = read_number();
      require(label->numerator > 0 || label->denominator > 0, UNREADABLE, "a value is 0/0");
    } else {
      label->text = read_text();
    }
    require(i == 0 || precedes(label[-1], *label), UNREADABLE, "the labels do not ascend");
  }
}

static void read_boxes(void) {
  table.boxes = read_count("the number of boxes");
  table.box_name = allocate(table.boxes, sizeof(Text));
  table.cost = allocate(table.boxes, sizeof(Whole));
  for (uint32_t box = 0; box < table.boxes; box++) {
    table.box_name[box] = read_text();
    read_number();  // its place in the user's table
    table.cost[box] = read_number();
    require(box == 0 || table.cost[box - 1] <= table.cost[box], UNREADABLE, "the boxes are not cheapest first");
  }
}

static void read_rows(void) {
  table.classes = read_key_count("the number of classes");
  require(table.classes == 0 || table.kind == IDENTIFY, UNREADABLE, "classes go with `identify` only");
  for (uint32_t i = 0; i < table.classes; i++)
    read_text();  // its name
  table.rows = read_key_count("the number of rows");
  table.weight = allocate(table.rows, sizeof(Whole));
  table.class_of = allocate(table.rows, sizeof(Key));
  for (uint32_t row = 0; row < table.rows; row++) {
    read_text();  // its name
    table.weight[row] = read_number();
    table.class_of[row] = table.classes ? read_below(table.classes, "a row's class") : row;
    table.mass = checked_sum(table.mass, table.weight[row]);
    require(table.weight[row] > 0, UNREADABLE, "a weight is 0");
    require(row == 0 || table.weight[row - 1] >= table.weight[row], UNREADABLE, "the rows are not heaviest first");
  }
}

// Each is the number of a label, in as few whole bytes as hold them all, lowest first.
static void read_cells(void) {
  const size_t cell_bytes = table.labels <= 1 << 8 ? 1 : table.labels <= 1 << 16 ? 2 : 4;
  require(table.rows > 0 && table.boxes > 0, UNREADABLE, "the table is empty");
  require((uint64_t)table.rows * table.boxes <= bytes_left / cell_bytes, UNREADABLE, "it ends too early");
  table.stride = table.boxes < TILE ? table.boxes : table.boxes | 32;  // a power of 2 would crowd the cache
  table.cells = allocate((uint64_t)table.rows * table.stride + TILE, sizeof(Key));
  uint8_t* bytes = allocate(table.boxes, cell_bytes);
  for (uint32_t row = 0; row < table.rows; row++) {
    read_bytes(bytes, table.boxes * cell_bytes);
    for (uint32_t box = 0; box < table.boxes; box++) {
      uint32_t label = 0;
      for (size_t i = 0; i < cell_bytes; i++)
        label |= (uint32_t)bytes[box * cell_bytes + i] << (8 * i);
      if (label >= table.labels)
        require(false, UNREADABLE, "a cell has no label");
      row_cells(row)[box] = label;
    }
  }
}

#define NOT_ALLOWED (-1)

// The whole meaning of the four problems, with `stop_total`.
static Whole price_of(Label label) {
  const Whole scaled = checked_product(label.numerator, table.scale);
  if (table.kind == THRESHOLD)
    return scaled <= checked_product(table.threshold, label.denominator) ? 0 : table.threshold;
  if (table.kind == PANDORA && label.denominator > 0) {
    require(scaled % label.denominator == 0, UNREADABLE, "a value is no whole number of units");
    return scaled / label.denominator;
  }
  const bool covers = table.kind == COVER && label.text.length == 1 && label.text.bytes[0] == '*';
  return covers ? 0 : NOT_ALLOWED;
}

static void set_prices(void) {
  table.price = allocate(table.labels, sizeof(Whole));
  table.free_label = table.labels;
  Whole highest_price = table.threshold;
  for (uint32_t i = table.labels; i-- > 0;) {
    table.price[i] = price_of(table.label[i]);
    highest_price = most(highest_price, table.price[i]);
    if (table.price[i] == 0)
      table.free_label = i;
  }
  Whole all_costs = 0;
  for (uint32_t box = 0; box < table.boxes; box++)
    all_costs = checked_sum(all_costs, table.cost[box]);
  table.never = all_costs + highest_price + 1;
  table.infinite = checked_product(table.mass, all_costs + table.never) + 1;
  table.start_price = table.kind == THRESHOLD ? table.threshold : table.never;
  for (uint32_t i = 0; i < table.labels; i++) {
    if (table.price[i] == NOT_ALLOWED)
      table.price[i] = table.never;
  }
}

// 0 for none, or else one more than the room.
static uint32_t read_room(void) {
  const uint32_t number = read_below(NONE, "a cap on depth");
  return number == 0 ? UNCAPPED : number - 1;
}

static void read_table(void) {
  table.kind = read_below(IDENTIFY + 1, "the problem");
  table.takes_unopened = read_below(table.kind == PANDORA ? 2 : 1, "optional inspection");
  table.cap = read_room();
  table.ceiling = read_text();
  table.scale = read_number();
  table.threshold = read_number();
  require(table.ceiling.length == 0 || table.kind == PANDORA, UNREADABLE, "a ceiling goes with `pandora` only");
  require(table.threshold == 0 || table.kind == THRESHOLD, UNREADABLE, "a threshold goes with `threshold` only");
  require(table.scale > 0, UNREADABLE, "the scale is 0");
  read_labels();
  read_boxes();
  read_rows();
  read_cells();
  set_prices();
  checked_product(table.scale, table.mass);  // the denominator of the verdict
}

// Nothing is left to decide once stopping is free, so for a lower bound all free labels are one. Without feedback,
// all others are one too.
static void merge_labels(bool without_feedback) {
  const uint32_t first_other = table.free_label == 0;
  for (uint32_t row = 0; row < table.rows; row++) {
    Key* cells = row_cells(row);
    for (uint32_t box = 0; box < table.boxes; box++) {
      if (table.price[cells[box]] == 0)
        cells[box] = table.free_label;
      else if (without_feedback)
        cells[box] = first_other;
    }
  }
}
