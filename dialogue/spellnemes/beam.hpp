// Beam search for the n best words through a lattice of graphones, which are called units here.
//
// A path's score is the sum over its units of
//     log P(unit | history) by the n-gram + the automaton's weight for the unit's kind + the weights of its slots.
// Paths with the same letters, phones, n-gram state and automaton state are summed, so that a word's score is its
// marginal over segmentations; the best segmentation is kept beside it.
//
// Cells are visited in order, and those of one row compete. They have used different amounts of input, so hypotheses
// are compared, as in A*, by score + heuristic, the lattice's estimate of the rest. One is pruned when it is `beam`
// nats behind the best of its row, or outside the `max_active` best of its cell. The heuristic may underestimate and
// the beam is finite, so the search is not exact.
//
// A free side gives a cell thousands of arcs. Rather than look each up in the n-gram, `expand` walks down the back-off
// chain, meets only the units that each history has, and stops once nothing further down can pass the threshold.
#pragma once

#include <cmath>
#include <functional>
#include <tuple>
#include <utility>

#include "lattice.hpp"
#include "ngram.hpp"

struct WeightedAutomaton {
    std::vector<std::vector<std::pair<int, float>>> transitions;  // [state][kind] -> next state and log weight
    std::vector<float> finals;
};

struct Path {
    std::vector<int> units;
    float score;     // over every segmentation of the same letters and phones, with the slots' weights
    float evidence;  // the slots' weights along the best segmentation
};

class BeamSearch {
public:
    struct Limits {
        size_t max_active;
        float beam;     // in nats below the best
        bool by_stress;  // whether pronunciations that differ only in stress are kept apart
    };

    BeamSearch(const Ngram& ngram, const WeightedAutomaton& automaton, const std::vector<Graphone>& units,
               const Lattice& lattice, Limits limits)
        : ngram_(ngram), automaton_(automaton), units_(units), lattice_(lattice), limits_(limits),
          waiting_(lattice.cells.size()), prune_thresholds_(lattice.cells.size() / lattice.row_size, IMPOSSIBLE),
          links_(lattice.arcs.size()), first_arc_(scratch(units.size())) {}

    std::vector<Path> run(size_t n) {
        if (lattice_.cells[0].heuristic == IMPOSSIBLE) return {};
        waiting_[0].push_back({0, 0, 0, ngram_.start(), 0, 0, 0, NONE, Lattice::SKIP});
        for (size_t row = 0; row < prune_thresholds_.size(); ++row) {
            onward_threshold_ = IMPOSSIBLE;
            if (lattice_.row_size > 1) narrow(row);
            for (int column = 0; column < lattice_.row_size; ++column) {
                // Only the last cell finishes, so those before it must not crowd it out.
                if (row + 1 == prune_thresholds_.size() && column > 0) prune_thresholds_.back() = IMPOSSIBLE;
                visit(row * lattice_.row_size + column);
            }
        }
        merge(finished_, n);
        std::vector<Path> paths;
        for (const Hypothesis& last : finished_) {
            Path& path = paths.emplace_back(Path{{}, last.score, last.evidence});
            for (int at = last.previous; at != NONE; at = history_[at].first)
                if (history_[at].second != Lattice::SKIP) path.units.push_back(history_[at].second);
            std::reverse(path.units.begin(), path.units.end());
        }
        return paths;
    }

private:
    static constexpr int NONE = -1;
    static constexpr int MAX_RUN = 3;  // of units that use up no input, such as silent letters in spelling
    // Assumed, not fitted.
    static constexpr size_t LOOKUP_COST = 12;     // of one search among a state's children, in children scanned
    static constexpr size_t ROW_FACTOR = 2;       // a row keeps this many times max_active
    static constexpr size_t WAITING_FACTOR = 3;   // a cell's queue is halved when it holds this many times max_active

    struct Hypothesis {
        float score, best_segmentation, evidence;
        int state, grammar;
        uint64_t letters, phones;
        int previous, unit;
        auto key() const { return std::tie(letters, phones, state, grammar); }
    };
    struct Link {
        int same_unit = NONE;   // the next arc of this cell with the same unit
        int taken_by = NONE;    // the hypothesis that last found it in a longer n-gram
    };

    // A unit -> its first arc in the cell being visited. All NONE between cells, so it is reused as it is.
    static std::vector<int>& scratch(size_t size) {
        static thread_local std::vector<int> table;
        if (table.size() < size) table.resize(size, NONE);
        return table;
    }

    static bool better(const Hypothesis& a, const Hypothesis& b) { return a.score > b.score; }
    float gain(const Lattice::Arc& arc) const { return arc.weight + lattice_.cells[arc.to].heuristic; }
    float& prune_threshold(int cell) { return prune_thresholds_[cell / lattice_.row_size]; }

    // Sums hypotheses with the same past and future, and keeps the best, in order.
    static void merge(std::vector<Hypothesis>& all, size_t max_active) {
        if (all.size() < 2) return;
        std::sort(all.begin(), all.end(), [](const auto& a, const auto& b) { return a.key() < b.key(); });
        size_t kept = 0;
        for (size_t next = 1; next < all.size(); ++next) {
            if (all[next].key() != all[kept].key()) {
                all[++kept] = all[next];
                continue;
            }
            const float high = std::max(all[kept].score, all[next].score);
            const float sum = high + std::log1p(std::exp(-std::abs(all[kept].score - all[next].score)));
            if (all[next].best_segmentation > all[kept].best_segmentation) all[kept] = all[next];
            all[kept].score = sum;
        }
        all.resize(kept + 1);
        std::sort(all.begin(), all.end(), better);
        all.resize(std::min(max_active, all.size()));
    }

    void narrow(int row) {
        std::vector<float> scores;
        for (int cell = row * lattice_.row_size; cell < (row + 1) * lattice_.row_size; ++cell)
            for (const auto& waiting : waiting_[cell]) scores.push_back(waiting.score + lattice_.cells[cell].heuristic);
        const size_t kept = ROW_FACTOR * limits_.max_active;
        if (scores.size() <= kept) return;
        std::nth_element(scores.begin(), scores.begin() + kept, scores.end(), std::greater<>());
        prune_thresholds_[row] = std::max(prune_thresholds_[row], scores[kept]);
    }

    void visit(int cell) {
        if (waiting_[cell].empty()) return;
        const auto& place = lattice_.cells[cell];
        cell_ = cell;
        index_arcs();
        for (int run = 0; run <= MAX_RUN && !waiting_[cell].empty(); ++run) {
            active_.clear();
            for (const auto& waiting : waiting_[cell])
                if (waiting.score + place.heuristic >= prune_threshold(cell)) active_.push_back(waiting);
            waiting_[cell].clear();
            merge(active_, limits_.max_active);
            for (const Hypothesis& hypothesis : active_) expand(hypothesis);
        }
        for (int arc = place.begin; arc < place.end; ++arc)
            if (lattice_.arcs[arc].unit != Lattice::SKIP) first_arc_[lattice_.arcs[arc].unit] = NONE;
    }

    void index_arcs() {
        const auto& place = lattice_.cells[cell_];
        skips_.clear(), live_.clear(), by_prior_.clear();
        best_gain_ = IMPOSSIBLE;
        float best_alone = IMPOSSIBLE;
        for (int index = place.begin; index < place.end; ++index) {
            const auto& arc = lattice_.arcs[index];
            if (gain(arc) == IMPOSSIBLE) continue;
            (arc.unit == Lattice::SKIP ? skips_ : live_).push_back(index);
            if (arc.unit == Lattice::SKIP) continue;
            links_[index].same_unit = std::exchange(first_arc_[arc.unit], index);
            best_gain_ = std::max(best_gain_, gain(arc));
            if (arc.to != cell_) best_alone = std::max(best_alone, gain(arc) + units_[arc.unit].prior);
        }
        for (int index : live_) {
            const float alone = gain(lattice_.arcs[index]) + units_[lattice_.arcs[index].unit].prior;
            if (alone >= best_alone - limits_.beam) by_prior_.emplace_back(alone, index);
        }
        std::sort(by_prior_.begin(), by_prior_.end(), std::greater<>());
    }

    // Walks from the longest history to the shortest; each unit is scored by the first n-gram that has it.
    void expand(const Hypothesis& from) {
        history_.emplace_back(from.previous, from.unit);
        const int self = history_.size() - 1;
        if (cell_ + 1 == int(waiting_.size())) finish(from);
        for (int skip : skips_) push(from, lattice_.arcs[skip], 0, from.state, from.grammar);

        const bool in_last_row = &prune_threshold(cell_) == &prune_thresholds_.back();
        const float& threshold = in_last_row ? prune_thresholds_.back() : onward_threshold_;
        float backoff = 0;
        const auto take = [&](int arc, int node) {
            if (std::exchange(links_[arc].taken_by, self) == self) return;
            const auto [grammar, weight] = automaton_.transitions[from.grammar][units_[lattice_.arcs[arc].unit].kind];
            const float step = backoff + ngram_.log_probability(node) + weight;
            if (grammar != NONE && from.score + step + gain(lattice_.arcs[arc]) >= threshold)
                push(from, lattice_.arcs[arc], step, ngram_.state_after(node), grammar);
        };
        for (int state = from.state; state != Ngram::ROOT; state = ngram_.shorter(state)) {
            if (from.score + backoff + best_gain_ < threshold) return;
            if (size_t(ngram_.end(state) - ngram_.begin(state)) < LOOKUP_COST * live_.size()) {
                for (int node = ngram_.begin(state), end = ngram_.end(state); node < end; ++node)
                    if (ngram_.token(node) < int(units_.size()))
                        for (int arc = first_arc_[ngram_.token(node)]; arc != NONE; arc = links_[arc].same_unit)
                            take(arc, node);
            } else {
                for (int arc : live_)
                    if (const int node = ngram_.child(state, lattice_.arcs[arc].unit); node != NONE) take(arc, node);
            }
            backoff += ngram_.backoff(state);
        }
        for (auto [alone, arc] : by_prior_) {
            if (from.score + backoff + alone < threshold) return;
            take(arc, ngram_.child(Ngram::ROOT, lattice_.arcs[arc].unit));
        }
    }

    void push(Hypothesis next, const Lattice::Arc& arc, float step, int state, int grammar) {
        const float heuristic = lattice_.cells[arc.to].heuristic;
        const float estimated_total = next.score + step + arc.weight + heuristic;
        float& threshold = prune_threshold(arc.to);
        if (estimated_total < threshold) return;
        threshold = std::max(threshold, estimated_total - limits_.beam);
        if (&threshold != &prune_threshold(cell_))
            onward_threshold_ = std::max(onward_threshold_, estimated_total - limits_.beam);

        next.score += step + arc.weight, next.best_segmentation += step + arc.weight, next.evidence += arc.weight;
        next.state = state, next.grammar = grammar, next.previous = history_.size() - 1, next.unit = arc.unit;
        if (arc.unit != Lattice::SKIP) {
            const Graphone& unit = units_[arc.unit];
            next.letters = unit.of_letters.after(next.letters);
            next.phones = (limits_.by_stress ? unit.of_phones : unit.of_unstressed).after(next.phones);
        }
        auto& waiting = waiting_[arc.to];
        waiting.push_back(next);
        const size_t full = WAITING_FACTOR * limits_.max_active;
        if (waiting.size() < full) return;
        std::nth_element(waiting.begin(), waiting.begin() + full / 2, waiting.end(), better);
        threshold = std::max(threshold, waiting[full / 2].score + heuristic);
        waiting.resize(full / 2);
    }

    void finish(Hypothesis last) {
        const float step = ngram_.log_probability_of_end(last.state) + automaton_.finals[last.grammar];
        if (step == IMPOSSIBLE || !last.letters || !last.phones) return;
        last.score += step, last.best_segmentation += step;
        last.state = last.grammar = 0, last.previous = history_.size() - 1;
        finished_.push_back(last);
    }

    const Ngram& ngram_;
    const WeightedAutomaton& automaton_;
    const std::vector<Graphone>& units_;
    const Lattice& lattice_;
    const Limits limits_;

    std::vector<std::vector<Hypothesis>> waiting_;  // by cell
    std::vector<Hypothesis> active_, finished_;
    std::vector<std::pair<int, int>> history_;  // of each expanded hypothesis: the one before, and its unit
    std::vector<float> prune_thresholds_;                 // by row: what a score with its heuristic must reach
    float onward_threshold_ = IMPOSSIBLE;           // the same, for all that leave the current row

    int cell_ = 0;
    std::vector<Link> links_;
    std::vector<int>& first_arc_;
    std::vector<int> skips_, live_;
    std::vector<std::pair<float, int>> by_prior_;
    float best_gain_ = IMPOSSIBLE;
};
