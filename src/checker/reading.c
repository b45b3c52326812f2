// ---- Numbers, memory and the file ----

// A `Key` numbers a label, a class or a group of rows. Short ones keep more of the table in the cache.
#ifdef WIDE
typedef __int128 Whole;
typedef uint32_t Key;
#else
typedef int64_t Whole;
typedef uint16_t Key;
#endif

// No number in the file, and no total, is above this. That leaves six bits for the sums and products in the bounds.
#define LARGEST ((Whole)1 << (8 * sizeof(Whole) - 7))
#define NONE UINT32_MAX

enum Failure { REJECTED = 1, UNREADABLE = 2, TOO_LONG = 3 };

static const char* part = "";  // the part of the certificate that is being checked, for messages
static unsigned long long steps_checked;

static void require(bool holds, enum Failure failure, const char* format, ...) {
  if (holds)
    return;
  FILE* out = failure == REJECTED ? stdout : stderr;
  fprintf(out, "%s: %s", failure == REJECTED ? "REJECTED" : "error", part);
  va_list arguments;
  va_start(arguments, format);
  vfprintf(out, format, arguments);
  va_end(arguments);
  fputc('\n', out);
  exit(failure);
}

static Whole least(Whole left, Whole right) { return left < right ? left : right; }

static Whole most(Whole left, Whole right) { return left > right ? left : right; }

static Whole checked_sum(Whole left, Whole right) {
  require(left + right <= LARGEST, TOO_LONG, "its numbers are too long for this checker");
  return left + right;
}

static Whole checked_product(Whole left, Whole right) {
  require(right == 0 || left <= LARGEST / right, TOO_LONG, "its numbers are too long for this checker");
  return left * right;
}

static uint64_t bytes_allowed;

// Zeroed memory. `release` takes the same counts.
static void* allocate(uint64_t count, size_t size) {
  require(count <= bytes_allowed / size, UNREADABLE, "it needs more than the memory limit");
  bytes_allowed -= count * size;
  void* memory = calloc(count ? count : 1, size);
  require(memory != NULL, UNREADABLE, "out of memory");
  return memory;
}

static void release(void* memory, uint64_t count, size_t size) {
  bytes_allowed += count * size;
  free(memory);
}

static FILE* file;
static uint64_t file_bytes;  // without the checksum
static uint64_t bytes_left;

static uint8_t read_byte(void) {
  const int byte = bytes_left > 0 ? getc(file) : EOF;
  require(byte != EOF, UNREADABLE, "it ends too early");
  bytes_left--;
  return byte;
}

static void read_bytes(void* bytes, size_t count) {
  require(count <= bytes_left && fread(bytes, 1, count, file) == count, UNREADABLE, "it ends too early");
  bytes_left -= count;
}

// Seven bits a byte, lowest first. The top bit says that another byte follows.
static Whole read_number(void) {
  Whole number = 0;
  for (Whole unit = 1;; unit *= 128) {
    const uint8_t byte = read_byte();
    require(unit <= LARGEST / 128 || byte <= LARGEST / unit / 2, TOO_LONG, "its numbers are too long for this checker");
    number += (byte & 127) * unit;
    if (byte < 128)
      return number;
  }
}

static uint32_t read_below(uint64_t end, const char* what) {
  const Whole number = read_number();
  require(number < (Whole)end && number < NONE, UNREADABLE, "%s is out of range", what);
  return number;
}

// How many things follow. Each takes a byte at least, so a small file cannot ask for much memory.
static uint32_t read_count(const char* what) { return read_below(bytes_left, what); }

typedef struct {
  uint32_t length;
  char* bytes;
} Text;

static Text read_text(void) {
  Text text;
  text.length = read_count("the length of a text");
  text.bytes = allocate(text.length, 1);
  read_bytes(text.bytes, text.length);
  return text;
}

// The last four bytes are the CRC-32 of the others. No proof rests on it: it only finds damage before a long check.
static void check_sum(void) {
  uint32_t remainders[256];
  for (uint32_t byte = 0; byte < 256; byte++) {
    remainders[byte] = byte;
    for (int bit = 0; bit < 8; bit++)
      remainders[byte] = (remainders[byte] >> 1) ^ (remainders[byte] & 1 ? 0xEDB88320 : 0);
  }
  static uint8_t block[1 << 16];
  uint32_t sum = UINT32_MAX;
  for (size_t count; (count = fread(block, 1, sizeof block, file)) > 0; file_bytes += count) {
    for (size_t i = 0; i < count; i++)
      sum = remainders[(sum ^ block[i]) & 255] ^ (sum >> 8);
  }
  // Any bytes, followed by their own CRC-32, leave this remainder.
  require(sum == 0xDEBB20E3, UNREADABLE, "it is damaged or cut short: its checksum is wrong");
  file_bytes -= 4;
}

static void open_certificate(const char* path) {
  static const char FIRST_LINE[] = "boxwise-certificate/2\n";
  char line[sizeof FIRST_LINE] = "";
  file = fopen(path, "rb");
  require(file != NULL, UNREADABLE, "cannot open it");
  const bool has_line = fread(line, 1, sizeof line - 1, file) > 0 && strcmp(line, FIRST_LINE) == 0;
  require(has_line, UNREADABLE, "it is no compact boxwise-certificate/2");
  rewind(file);
  check_sum();
  rewind(file);
  bytes_left = file_bytes;
  read_bytes(line, sizeof line - 1);
}

// A line on stderr for each hundredth of the proof, if that took two seconds.
static void show_progress(void) {
  static uint64_t proof_bytes;
  static uint64_t last_percent;
  static time_t last_time;
  if (proof_bytes == 0) {
    proof_bytes = bytes_left + 1;
    last_time = time(NULL);
  }
  const uint64_t percent = 100 * (proof_bytes - bytes_left) / proof_bytes;
  if (percent == last_percent || difftime(time(NULL), last_time) < 2)
    return;
  fprintf(stderr, "checked %d%%\n", (int)percent);
  last_percent = percent;
  last_time = time(NULL);
}
