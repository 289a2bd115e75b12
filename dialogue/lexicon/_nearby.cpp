// Tries of byte strings, searched best first under position-dependent edit scores.

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <cstdint>
#include <limits>
#include <mutex>
#include <queue>
#include <shared_mutex>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace py = pybind11;

namespace {

using Floats = py::array_t<float, py::array::c_style | py::array::forcecast>;
using Bytes = py::array_t<uint8_t, py::array::c_style>;
using Ints = py::array_t<int32_t, py::array::c_style | py::array::forcecast>;
constexpr float kNever = -std::numeric_limits<float>::infinity();
constexpr int32_t kNone = -1;

// A node to expand or, with `column` kNone, a finished row. Bounds never understate, so rows leave in order.
struct Pending {
  float bound;
  int32_t id, column, parent_column;
  uint32_t depth = 0;
  bool operator<(const Pending& other) const { return bound < other.bound; }
};

using Found = std::vector<std::pair<int32_t, float>>;

struct Query {
  const float *substitution, *insertion, *deletion;
  int slots, alphabet;
  float swap, prior_weight;
  size_t n;
  float beam;
  size_t max_expansions, max_active;
};

// A* over the trie. Each node has a column of the edit-distance table; its bound adds the most that the remaining
// slots could score and the best prior below it.
template <class Tree>
Found best_first(const Tree& tree, const Query& query) {
  const auto [substitution, insertion, deletion, slots, alphabet, swap, prior_weight, n, beam, max_expansions,
              max_active] = query;
  if (alphabet < tree.symbol_count()) throw std::invalid_argument("the scores cover too few symbols");

  std::vector<float> heuristic(slots + 1, 0), columns(slots + 1, 0);
  for (int t = slots - 1; t >= 0; --t) {
    const float* slot = substitution + t * alphabet;
    heuristic[t] = heuristic[t + 1] + std::max(insertion[t], *std::max_element(slot, slot + alphabet));
  }
  for (int t = 0; t < slots; ++t) columns[t + 1] = columns[t] + insertion[t];

  Found found;
  std::priority_queue<Pending> queue;
  std::vector<size_t> expanded_at;  // by depth
  float prune_threshold = kNever;
  queue.push({0, 0, 0, kNone});
  for (size_t expansions = 0; !queue.empty() && found.size() < n && queue.top().bound >= prune_threshold;) {
    const Pending top = queue.top();
    queue.pop();
    if (top.column == kNone) {
      found.emplace_back(top.id, top.bound);
      continue;
    }
    for (int32_t at = tree.first_row(top.id); at != kNone; at = tree.next_row(top.id, at)) {
      const int32_t row = tree.row(at);
      if (tree.prior(row) == kNever) continue;
      const float score = columns[top.column + slots] + prior_weight * tree.prior(row);
      prune_threshold = std::max(prune_threshold, score - beam);
      if (score > kNever) queue.push({score, row, kNone, kNone});
    }
    if (expanded_at.size() <= top.depth + 1) expanded_at.resize(top.depth + 2);
    const int32_t first_child = tree.first_child(top.id);
    if (first_child == kNone || ++expanded_at[top.depth] > max_active || ++expansions > max_expansions) continue;
    const int previous = tree.symbol(top.id);
    for (int32_t id = first_child; id != kNone; id = tree.next_child(top.id, id)) {
      const int symbol = tree.symbol(id);
      const int32_t start = static_cast<int32_t>(columns.size());
      columns.resize(start + slots + 1);
      float* column = &columns[start];
      const float* parent = &columns[top.column];
      column[0] = parent[0] + deletion[symbol];
      float bound = column[0] + heuristic[0];
      for (int t = 0; t < slots; ++t) {
        const float here = substitution[t * alphabet + symbol];
        float score = std::max({parent[t] + here, parent[t + 1] + deletion[symbol], column[t] + insertion[t]});
        if (swap > kNever && t > 0) {
          if (top.parent_column != kNone)
            score = std::max(score, columns[top.parent_column + t - 1] + swap + substitution[t * alphabet + previous] +
                                        substitution[(t - 1) * alphabet + symbol]);
          bound = std::max(bound, parent[t - 1] + swap + here + heuristic[t - 1] - heuristic[t] + heuristic[t + 1]);
        }
        column[t + 1] = score;
        bound = std::max(bound, score + heuristic[t + 1]);
      }
      bound += prior_weight * tree.best_prior(id);
      if (bound > prune_threshold && (expanded_at[top.depth + 1] < max_active || tree.first_row(id) != kNone)) {
        queue.push({bound, id, start, top.column, top.depth + 1});
      } else {
        columns.resize(start);
      }
    }
  }
  return found;
}

template <class Tree>
Found search(const Tree& tree, const Floats& substitution, const Floats& insertion, const Floats& deletion, float swap,
             float prior_weight, size_t n, float beam, size_t max_expansions, size_t max_active) {
  const int slots = static_cast<int>(insertion.size()), alphabet = static_cast<int>(deletion.size());
  if (substitution.size() != static_cast<py::ssize_t>(slots) * alphabet)
    throw std::invalid_argument("substitution must have a row for each slot and a column for each symbol");
  const Query query{substitution.data(), insertion.data(), deletion.data(), slots, alphabet, swap,
                    prior_weight, n, beam, max_expansions, max_active};
  py::gil_scoped_release release;
  [[maybe_unused]] const auto lock = tree.lock_for_reading();
  return best_first(tree, query);
}

// Grows and shrinks while it is searched. A row is the number of a line, in the order added.
//
// The end of a line that no other line shares is its tail, and is kept as bytes, a twentieth the size of nodes. The
// search walks tails as it does nodes: id kTail + i stands for byte i of them.
class Trie {
 public:
  void extend(const py::bytes& lines, const Floats& priors) {
    const std::string_view text = lines;
    if (std::count(text.begin(), text.end(), '\n') != priors.size())
      throw std::invalid_argument("each line needs one prior");
    const float* prior = priors.data();
    py::gil_scoped_release release;
    std::unique_lock lock(mutex_);
    if (tails_.size() + text.size() >= kTail) throw std::length_error("too much text for one trie");
    for (size_t start = 0, end; (end = text.find('\n', start)) != text.npos; start = end + 1)
      add(text.substr(start, end - start), *prior++);
  }

  void remove(int32_t row) {
    std::unique_lock lock(mutex_);
    rows_.at(row).prior = kNever;
  }

  std::shared_lock<std::shared_mutex> lock_for_reading() const { return std::shared_lock(mutex_); }
  int symbol_count() const { return symbols_; }
  int symbol(int32_t id) const { return id < kTail ? nodes_[id].symbol : tails_[id - kTail]; }
  float best_prior(int32_t id) const { return id < kTail ? nodes_[id].best_prior : prior(row_of_tail(id)); }
  int32_t first_child(int32_t id) const { return id < kTail ? nodes_[id].child : ends_tail(id) ? kNone : id + 1; }
  int32_t next_child(int32_t, int32_t child) const { return child < kTail ? nodes_[child].sibling : kNone; }
  int32_t first_row(int32_t id) const { return id < kTail ? nodes_[id].row : ends_tail(id) ? row_of_tail(id) : kNone; }
  int32_t next_row(int32_t, int32_t at) const { return rows_[at].next; }
  int32_t row(int32_t at) const { return at; }
  float prior(int32_t row) const { return rows_[row].prior; }

  // The arrays of a PackedTrie with the same strings.
  py::tuple packed() const {
    std::shared_lock lock(mutex_);
    std::vector<int32_t> order{0}, rows;
    std::vector<uint8_t> symbols, child_counts, row_counts;
    for (size_t at = 0; at < order.size(); ++at) {
      const int32_t node = order[at];
      const size_t nodes_before = order.size(), rows_before = rows.size();
      for (int32_t id = first_child(node); id != kNone; id = next_child(node, id)) order.push_back(id);
      for (int32_t row = first_row(node); row != kNone; row = rows_[row].next) rows.push_back(row);
      if (rows.size() - rows_before > UINT8_MAX) throw std::length_error("too many rows have the same string");
      symbols.push_back(static_cast<uint8_t>(symbol(node)));
      child_counts.push_back(static_cast<uint8_t>(order.size() - nodes_before));
      row_counts.push_back(static_cast<uint8_t>(rows.size() - rows_before));
    }
    const auto copy = [](const auto& values) { return py::array(values.size(), values.data()); };
    return py::make_tuple(copy(symbols), copy(child_counts), copy(row_counts), copy(rows));
  }

 private:
  static constexpr int32_t kTail = 1 << 30;

  struct Node {
    int32_t child = kNone, sibling = kNone, row = kNone;
    float best_prior = kNever;  // over the whole subtree
    uint8_t symbol = 0;
  };

  struct Row {
    int32_t next;  // another row with the same string
    float prior;
    int32_t tails_end;  // the size of `tails_` once the row was in
  };

  bool ends_tail(int32_t id) const { return tails_[id - kTail + 1] == '\n'; }

  int32_t row_of_tail(int32_t id) const {
    const auto is_earlier = [id](const Row& row) { return row.tails_end <= id - kTail; };
    return static_cast<int32_t>(std::partition_point(rows_.begin(), rows_.end(), is_earlier) - rows_.begin());
  }

  void add(std::string_view line, float prior) {
    for (const uint8_t symbol : line) symbols_ = std::max<int>(symbols_, symbol + 1);
    int32_t node = 0, next_row = kNone;
    for (bool is_new = false;; line.remove_prefix(1)) {
      nodes_[node].best_prior = std::max(nodes_[node].best_prior, prior);
      if (line.empty() || is_new) break;
      const int32_t child = child_of(node, line[0]);
      is_new = child == kNone;
      node = is_new ? attach(node, {kNone, nodes_[node].child, kNone, kNever, static_cast<uint8_t>(line[0])}) : child;
    }
    if (line.empty()) {
      next_row = nodes_[node].row;
      nodes_[node].row = static_cast<int32_t>(rows_.size());
    } else {
      nodes_[node].child = kTail + static_cast<int32_t>(tails_.size());
      tails_.insert(tails_.end(), line.begin(), line.end());
      tails_.push_back('\n');
    }
    rows_.push_back({next_row, prior, static_cast<int32_t>(tails_.size())});
  }

  // A tail has no siblings, so the first byte of one that a new line meets becomes a node.
  int32_t child_of(int32_t parent, uint8_t wanted) {
    if (const int32_t tail = nodes_[parent].child; tail >= kTail)
      attach(parent, {first_child(tail), kNone, first_row(tail), best_prior(tail), tails_[tail - kTail]});
    for (int32_t id = nodes_[parent].child; id != kNone; id = nodes_[id].sibling)
      if (nodes_[id].symbol == wanted) return id;
    return kNone;
  }

  int32_t attach(int32_t parent, Node child) {
    nodes_.push_back(child);
    return nodes_[parent].child = static_cast<int32_t>(nodes_.size()) - 1;
  }

  std::vector<Node> nodes_{Node{}};
  std::vector<Row> rows_;
  std::vector<uint8_t> tails_;  // each ends with a newline
  int symbols_ = 0;
  mutable std::shared_mutex mutex_;
};

// Read-only, over arrays that may be mapped from a file. The nodes are in breadth-first order, so a node's children
// and its rows are runs that begin where the counts of the earlier nodes add up to.
class PackedTrie {
 public:
  PackedTrie(Bytes symbols, const Bytes& child_counts, const Bytes& row_counts, Ints rows, Floats priors)
      : kept_{symbols, rows, priors}, symbols_(symbols.data()), rows_(rows.data()), priors_(priors.data()) {
    const int32_t count = static_cast<int32_t>(symbols.size());
    require(count > 0 && child_counts.size() == count && row_counts.size() == count);
    child_starts_ = starts(child_counts, 1);
    row_starts_ = starts(row_counts, 0);
    require(child_starts_.back() == count && row_starts_.back() == rows.size());
    best_priors_.assign(count, kNever);
    for (int32_t node = count - 1; node >= 0; --node) {
      require(child_starts_[node] > node);
      float& best = best_priors_[node];
      for (int32_t id = child_starts_[node]; id < child_starts_[node + 1]; ++id)
        best = std::max(best, best_priors_[id]);
      for (int32_t at = row_starts_[node]; at < row_starts_[node + 1]; ++at) {
        require(0 <= rows_[at] && rows_[at] < priors.size());
        best = std::max(best, priors_[rows_[at]]);
      }
      symbol_count_ = std::max<int>(symbol_count_, symbols_[node] + 1);
    }
  }

  bool lock_for_reading() const { return false; }
  int symbol_count() const { return symbol_count_; }
  int symbol(int32_t node) const { return symbols_[node]; }
  float best_prior(int32_t node) const { return best_priors_[node]; }
  int32_t first_child(int32_t node) const { return before(child_starts_[node], child_starts_[node + 1]); }
  int32_t next_child(int32_t node, int32_t child) const { return before(child + 1, child_starts_[node + 1]); }
  int32_t first_row(int32_t node) const { return before(row_starts_[node], row_starts_[node + 1]); }
  int32_t next_row(int32_t node, int32_t at) const { return before(at + 1, row_starts_[node + 1]); }
  int32_t row(int32_t at) const { return rows_[at]; }
  float prior(int32_t row) const { return priors_[row]; }

 private:
  static int32_t before(int32_t at, int32_t end) { return at < end ? at : kNone; }

  static void require(bool holds) {
    if (!holds) throw std::invalid_argument("the arrays are not those of a trie");
  }

  static std::vector<int32_t> starts(const Bytes& counts, int32_t first) {
    std::vector<int32_t> sums(counts.size() + 1, first);
    const uint8_t* count = counts.data();
    for (size_t at = 1; at < sums.size(); ++at) sums[at] = sums[at - 1] + count[at - 1];
    return sums;
  }

  std::vector<py::object> kept_;  // the owners of what the pointers point into
  const uint8_t* symbols_;
  const int32_t* rows_;
  const float* priors_;
  std::vector<int32_t> child_starts_, row_starts_;
  std::vector<float> best_priors_;
  int symbol_count_ = 0;
};

// The score of each line by the same recurrence, for strings that are in no trie.
std::vector<float> score_lines(const py::bytes& lines, const Floats& substitution_scores,
                               const Floats& insertion_scores, const Floats& deletion_scores) {
  const int slots = static_cast<int>(insertion_scores.size()), alphabet = static_cast<int>(deletion_scores.size());
  if (substitution_scores.size() != static_cast<py::ssize_t>(slots) * alphabet)
    throw std::invalid_argument("substitution must have a row for each slot and a column for each symbol");
  const float *substitution = substitution_scores.data(), *insertion = insertion_scores.data();
  const float* deletion = deletion_scores.data();
  std::vector<float> empty(slots + 1, 0), scores;
  for (int t = 0; t < slots; ++t) empty[t + 1] = empty[t] + insertion[t];
  std::vector<float> column = empty;
  for (const uint8_t symbol : std::string(lines)) {
    if (symbol == '\n') {
      scores.push_back(column[slots]);
      column = empty;
      continue;
    }
    if (symbol >= alphabet) throw std::invalid_argument("the scores cover too few symbols");
    float diagonal = column[0];
    column[0] += deletion[symbol];
    for (int t = 0; t < slots; ++t) {
      const float above = column[t + 1];
      const float here = substitution[t * alphabet + symbol];
      column[t + 1] = std::max({diagonal + here, above + deletion[symbol], column[t] + insertion[t]});
      diagonal = above;
    }
  }
  return scores;
}

}  // namespace

PYBIND11_MODULE(_nearby, module) {
  py::class_<Trie>(module, "Trie")
      .def(py::init<>())
      .def("extend", &Trie::extend)
      .def("remove", &Trie::remove)
      .def("packed", &Trie::packed)
      .def("search", &search<Trie>);
  py::class_<PackedTrie>(module, "PackedTrie")
      .def(py::init<Bytes, const Bytes&, const Bytes&, Ints, Floats>())
      .def("search", &search<PackedTrie>);
  module.def("score_lines", &score_lines);
}
