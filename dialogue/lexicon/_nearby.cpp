// A trie of byte strings, searched best first under position-dependent edit scores.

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
#include <vector>

namespace py = pybind11;

namespace {

using Floats = py::array_t<float, py::array::c_style | py::array::forcecast>;
constexpr float kNever = -std::numeric_limits<float>::infinity();
constexpr int32_t kNone = -1;

struct Node {
  int32_t child = kNone, sibling = kNone, row = kNone;
  float best_prior = kNever;  // over the whole subtree
  uint8_t symbol = 0;
};

struct Row {
  int32_t next;  // another row with the same string
  float prior;
};

// A node to expand or, with `column` kNone, a finished row. Bounds never understate, so rows leave in order.
struct Pending {
  float bound;
  int32_t id, column, parent_column;
  uint32_t depth = 0;
  bool operator<(const Pending& other) const { return bound < other.bound; }
};

class Trie {
 public:
  void extend(const py::bytes& lines, const Floats& priors) {
    const std::string text = lines;
    if (std::count(text.begin(), text.end(), '\n') != priors.size())
      throw std::invalid_argument("each line needs one prior");
    const float* prior = priors.data();
    py::gil_scoped_release release;
    std::unique_lock lock(mutex_);
    int32_t node = 0;
    for (const uint8_t symbol : text) {
      nodes_[node].best_prior = std::max(nodes_[node].best_prior, *prior);
      if (symbol != '\n') {
        symbols_ = std::max<int>(symbols_, symbol + 1);
        node = child_of(node, symbol);
        continue;
      }
      rows_.push_back({nodes_[node].row, *prior++});
      nodes_[node].row = static_cast<int32_t>(rows_.size()) - 1;
      node = 0;
    }
  }

  void remove(int32_t row) {
    std::unique_lock lock(mutex_);
    rows_.at(row).prior = kNever;
  }

  std::vector<std::pair<int32_t, float>> search(const Floats& substitution_scores, const Floats& insertion_scores,
                                                const Floats& deletion_scores, float swap, float prior_weight,
                                                size_t n, float beam, size_t max_expansions, size_t max_active) const {
    const int slots = static_cast<int>(insertion_scores.size()), alphabet = static_cast<int>(deletion_scores.size());
    if (substitution_scores.size() != static_cast<py::ssize_t>(slots) * alphabet)
      throw std::invalid_argument("substitution must have a row for each slot and a column for each symbol");
    const float *substitution = substitution_scores.data(), *insertion = insertion_scores.data();
    const float* deletion = deletion_scores.data();
    py::gil_scoped_release release;
    std::shared_lock lock(mutex_);
    if (alphabet < symbols_) throw std::invalid_argument("the scores cover too few symbols");

    std::vector<float> heuristic(slots + 1, 0), columns(slots + 1, 0);
    for (int t = slots - 1; t >= 0; --t) {
      const float* slot = substitution + t * alphabet;
      heuristic[t] = heuristic[t + 1] + std::max(insertion[t], *std::max_element(slot, slot + alphabet));
    }
    for (int t = 0; t < slots; ++t) columns[t + 1] = columns[t] + insertion[t];

    std::vector<std::pair<int32_t, float>> found;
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
      const Node& node = nodes_[top.id];
      for (int32_t row = node.row; row != kNone; row = rows_[row].next) {
        if (rows_[row].prior == kNever) continue;
        const float score = columns[top.column + slots] + prior_weight * rows_[row].prior;
        prune_threshold = std::max(prune_threshold, score - beam);
        if (score > kNever) queue.push({score, row, kNone, kNone});
      }
      if (expanded_at.size() <= top.depth + 1) expanded_at.resize(top.depth + 2);
      if (node.child == kNone || ++expanded_at[top.depth] > max_active || ++expansions > max_expansions) continue;
      for (int32_t id = node.child; id != kNone; id = nodes_[id].sibling) {
        const int symbol = nodes_[id].symbol;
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
              score = std::max(score, columns[top.parent_column + t - 1] + swap +
                                          substitution[t * alphabet + node.symbol] +
                                          substitution[(t - 1) * alphabet + symbol]);
            bound = std::max(bound, parent[t - 1] + swap + here + heuristic[t - 1] - heuristic[t] + heuristic[t + 1]);
          }
          column[t + 1] = score;
          bound = std::max(bound, score + heuristic[t + 1]);
        }
        bound += prior_weight * nodes_[id].best_prior;
        if (bound > prune_threshold && (expanded_at[top.depth + 1] < max_active || nodes_[id].row != kNone)) {
          queue.push({bound, id, start, top.column, top.depth + 1});
        } else {
          columns.resize(start);
        }
      }
    }
    return found;
  }

 private:
  int32_t child_of(int32_t parent, uint8_t symbol) {
    for (int32_t id = nodes_[parent].child; id != kNone; id = nodes_[id].sibling)
      if (nodes_[id].symbol == symbol) return id;
    nodes_.push_back({kNone, nodes_[parent].child, kNone, kNever, symbol});
    return nodes_[parent].child = static_cast<int32_t>(nodes_.size()) - 1;
  }

  std::vector<Node> nodes_{Node{}};
  std::vector<Row> rows_;
  int symbols_ = 0;
  mutable std::shared_mutex mutex_;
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
      .def("search", &Trie::search);
  module.def("score_lines", &score_lines);
}
