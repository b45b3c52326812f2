// ---- Symmetries, which let a step check one box of each orbit ----

// A symmetry gives the image of each box, and after them that of each row. Every slot that is in use holds a true
// one: it was checked in all cells, or is a product of two that were.
#define SLOTS (1 << 16)
static uint32_t* symmetry_in[SLOTS];
static uint32_t* spare_symmetry;

static const uint32_t* read_slot(void) {
  const uint32_t* symmetry = symmetry_in[read_below(SLOTS, "a symmetry's slot")];
  require(symmetry != NULL, REJECTED, "it names a symmetry that was not given");
  return symmetry;
}

static uint32_t* draft_symmetry(void) {
  if (!spare_symmetry)
    spare_symmetry = allocate((uint64_t)table.boxes + table.rows, sizeof(uint32_t));
  return spare_symmetry;
}

static void keep_draft(uint32_t slot) {
  uint32_t* replaced = symmetry_in[slot];
  symmetry_in[slot] = spare_symmetry;
  spare_symmetry = replaced;
}

static void read_permutation(uint32_t* image, uint32_t count) {
  for (uint32_t i = 0; i < count; i++) {
    image[i] = read_below(count, "an image");
    require(tally[image[i]] == 0, REJECTED, "a symmetry is no permutation");
    tally[image[i]] = 1;
  }
  memset(tally, 0, count * sizeof(uint32_t));
}

// Rows that share a key must have images that share one. Parts could still merge. But a permutation comes back to where
// it began, so if that holds all the way round, none do. `expected` is one more than the first such image's key.
static bool agrees(uint32_t* expected, Key found) {
  if (*expected == 0)
    *expected = found + 1u;
  return *expected == found + 1u;
}

static bool keeps_rows(const uint32_t* row_image) {
  bool keeps = true;
  for (uint32_t row = 0; row < table.rows; row++) {
    keeps &= table.weight[row_image[row]] == table.weight[row];
    keeps &= agrees(&tally[table.class_of[row]], table.class_of[row_image[row]]);
  }
  for (uint32_t row = 0; row < table.rows; row++)
    tally[table.class_of[row]] = 0;
  return keeps;
}

// It takes some boxes at once, so that it reads the cells row by row.
static bool keeps_boxes(const uint32_t* box_image, const uint32_t* row_image, uint32_t first, uint32_t count) {
  bool keeps = true;
  uint32_t* expected = allocate((uint64_t)count * table.labels, sizeof(uint32_t));
  for (uint32_t box = first; box < first + count; box++)
    keeps &= table.cost[box_image[box]] == table.cost[box];
  for (uint32_t row = 0; row < table.rows; row++) {
    const Key* cells = row_cells(row) + first;
    const Key* image_cells = row_cells(row_image[row]);
    for (uint32_t i = 0; i < count; i++) {
      const Key image = image_cells[box_image[first + i]];
      keeps &= table.price[image] == table.price[cells[i]];
      keeps &= agrees(&expected[(size_t)i * table.labels + cells[i]], image);
    }
  }
  release(expected, (uint64_t)count * table.labels, sizeof(uint32_t));
  return keeps;
}

static void read_symmetry(void) {
  const uint32_t slot = read_below(SLOTS, "a symmetry's slot");
  uint32_t* box_image = draft_symmetry();
  uint32_t* row_image = box_image + table.boxes;
  read_permutation(box_image, table.boxes);
  read_permutation(row_image, table.rows);
  bool keeps_all = keeps_rows(row_image);
  const uint32_t at_once = 1 + (1 << 16) / table.labels;
  for (uint32_t first = 0; first < table.boxes; first += at_once)
    keeps_all &= keeps_boxes(box_image, row_image, first, least(at_once, table.boxes - first));
  require(keeps_all, REJECTED, "a symmetry is none of this table's");
  keep_draft(slot);
}

static void read_product(void) {
  const uint32_t slot = read_below(SLOTS, "a symmetry's slot");
  const uint32_t* first = read_slot();
  const uint32_t* second = read_slot();
  uint32_t* product = draft_symmetry();
  const uint32_t boxes = table.boxes;
  const uint32_t rows = table.rows;
  for (uint32_t box = 0; box < boxes; box++)
    product[box] = second[first[box]];
  for (uint32_t row = 0; row < rows; row++)
    product[boxes + row] = second[boxes + first[boxes + row]];
  keep_draft(slot);
}

static bool maps_onto_itself(const uint32_t* symmetry, const State* state) {
  bool stays = true;
  for (uint32_t i = 0; i < state->size; i++)
    tally[state->rows[i]] = 1;
  for (uint32_t i = 0; i < state->size; i++)
    stays &= tally[symmetry[table.boxes + state->rows[i]]];
  for (uint32_t i = 0; i < state->size; i++)
    tally[state->rows[i]] = 0;
  return stays;
}

// The symmetries that the step at hand names.
#define MOST_NAMED 256
static const uint32_t* named[MOST_NAMED];
static uint32_t named_count;

static void read_named_symmetries(const State* state) {
  named_count = read_below(MOST_NAMED + 1, "the number of a step's symmetries");
  for (uint32_t i = 0; i < named_count; i++) {
    named[i] = read_slot();
    require(maps_onto_itself(named[i], state), REJECTED, "step %llu: a symmetry moves its rows", steps_checked);
  }
}

static unsigned long long* last_visit;  // by box, one more than the last step that came to its orbit
static uint32_t* orbit;

// Marks the box's orbit as visited in this step, and returns whether it was new.
static bool visit_orbit(uint32_t box) {
  const unsigned long long now = steps_checked + 1;
  if (last_visit[box] == now)
    return false;
  last_visit[box] = now;
  orbit[0] = box;
  for (uint32_t next = 0, count = 1; next < count && named_count > 0; next++) {
    for (uint32_t i = 0; i < named_count; i++) {
      const uint32_t image = named[i][orbit[next]];
      if (last_visit[image] != now)
        orbit[count++] = image;
      last_visit[image] = now;
    }
  }
  return true;
}

static void prepare_symmetries(void) {
  last_visit = allocate(table.boxes, sizeof(unsigned long long));
  orbit = allocate(table.boxes, sizeof(uint32_t));
}
