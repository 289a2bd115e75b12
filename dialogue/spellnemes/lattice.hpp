// Every place where a unit fits the given letters and phones.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <string>
#include <vector>

using Text = std::u32string;  // one code point for each letter or phone
constexpr float IMPOSSIBLE = -std::numeric_limits<float>::infinity();

struct Slot {
    std::vector<std::pair<char32_t, float>> options;
    float skip = IMPOSSIBLE;
};
// Without slots that side is free: any symbols fit it.
using ConfusionNetwork = std::vector<Slot>;

// The letter strings, or the phone strings, of all units.
class Trie {
public:
    struct Match {
        int node, end;
        float weight;
        bool operator<(const Match& other) const { return node < other.node; }
    };

    int add(const Text& text) {
        int node = 0;
        for (char32_t symbol : text) {
            auto& edges = children_[node];
            const auto place = std::lower_bound(edges.begin(), edges.end(), Edge(symbol, 0));
            if (place != edges.end() && place->first == symbol) {
                node = place->second;
            } else {
                edges.insert(place, {symbol, node = children_.size()});
                children_.emplace_back();
            }
        }
        return node;
    }

    size_t size() const { return children_.size(); }

    // For each position, the strings that start there, sorted by node. The empty string is one of them.
    std::vector<std::vector<Match>> matches(const ConfusionNetwork& network) const {
        std::vector<std::vector<Match>> all(network.size() + 1);
        for (size_t start = 0; start < all.size(); ++start) {
            all[start].reserve(8);
            all[start].push_back({0, int(start), 0});
            extend(network, 0, start, 0, all[start]);
            std::sort(all[start].begin(), all[start].end());
        }
        return all;
    }

private:
    using Edge = std::pair<char32_t, int>;
    static constexpr float REACH = -14;  // a unit stops growing once its slots weigh less than this
    static constexpr int MAX_SKIPS = 2;  // within one unit

    void extend(const ConfusionNetwork& network, int node, size_t position, float weight, std::vector<Match>& found,
                int skips = 0) const {
        const auto& edges = children_[node];
        if (position == network.size() || edges.empty()) return;
        for (auto [symbol, cost] : network[position].options) {
            if (node && weight + cost < REACH) continue;
            const auto edge = std::lower_bound(edges.begin(), edges.end(), Edge(symbol, 0));
            if (edge == edges.end() || edge->first != symbol) continue;
            found.push_back({edge->second, int(position + 1), weight + cost});
            extend(network, edge->second, position + 1, weight + cost, found, skips);
        }
        if (node && skips < MAX_SKIPS && weight + network[position].skip >= REACH)
            extend(network, node, position + 1, weight + network[position].skip, found, skips + 1);
    }

    std::vector<std::vector<Edge>> children_{1};
};

// A hash of a string that is the same however the string was segmented into units. Zero while it is empty.
struct Digest {
    uint64_t value = 0, shift = 1;
    void add(char32_t symbol) { value = value * BASE + symbol, shift *= BASE; }
    uint64_t after(uint64_t earlier) const { return earlier * shift + value; }
    static constexpr uint64_t BASE = 0x9E3779B97F4A7C15;
};

struct Graphone {
    Text letters, phones;
    int kind;
    float prior;  // unigram log probability
    Digest of_letters, of_phones, of_unstressed;
};

class Inventory {
public:
    // A unit with the node of its other side.
    using Member = std::pair<int, int>;

    explicit Inventory(const std::vector<Graphone>& units, size_t count) {
        std::vector<std::pair<int, int>> nodes;
        for (size_t unit = 0; unit < count; ++unit)
            nodes.emplace_back(letters.add(units[unit].letters), phones.add(units[unit].phones));
        by_letters.resize(letters.size());
        by_phones.resize(phones.size());
        for (size_t unit = 0; unit < count; ++unit) {
            by_letters[nodes[unit].first].emplace_back(nodes[unit].second, unit);
            by_phones[nodes[unit].second].emplace_back(nodes[unit].first, unit);
        }
        for (auto& members : by_letters) std::sort(members.begin(), members.end());
    }

    Trie letters, phones;
    std::vector<std::vector<Member>> by_letters, by_phones;
};

// A cell is a position in the phones and one in the letters. Arcs lead to later cells, or, where a unit
// has symbols only on a free side, back to their own.
class Lattice {
public:
    static constexpr int SKIP = -1;

    struct Arc {
        int unit, to;
        float weight;
    };
    struct Cell {
        int begin = 0, end = 0;
        float heuristic = IMPOSSIBLE;  // an estimate of the best score from here on
        bool reached = false;
    };

    Lattice(const std::vector<Graphone>& units, const Inventory& inventory, const ConfusionNetwork& letters,
            const ConfusionNetwork& phones)
        : cells((letters.size() + 1) * (phones.size() + 1)), row_size(phones.empty() ? 1 : letters.size() + 1),
          stride_(letters.size() + 1) {
        const auto written = inventory.letters.matches(letters), spoken = inventory.phones.matches(phones);
        arcs.reserve(256);
        cells[0].reached = true;
        for (size_t j = 0; j <= phones.size(); ++j)
            for (size_t i = 0; i <= letters.size(); ++i) {
                Cell& cell = cells[j * stride_ + i];
                if (!cell.reached) continue;
                cell.begin = arcs.size();
                if (i < letters.size() && letters[i].skip > IMPOSSIBLE) add(SKIP, i + 1, j, letters[i].skip);
                if (j < phones.size() && phones[j].skip > IMPOSSIBLE) add(SKIP, i, j + 1, phones[j].skip);
                if (letters.empty()) {
                    for (const auto& match : spoken[j])
                        for (auto [_, unit] : inventory.by_phones[match.node]) add(unit, 0, match.end, match.weight);
                } else if (phones.empty()) {
                    for (const auto& match : written[i])
                        for (auto [_, unit] : inventory.by_letters[match.node]) add(unit, match.end, 0, match.weight);
                } else {
                    for (const auto& match : written[i]) join(match, inventory.by_letters[match.node], spoken[j]);
                }
                cell.end = arcs.size();
            }
        look_ahead(units);
    }

    std::vector<Cell> cells;
    std::vector<Arc> arcs;
    int row_size;  // the cells of a row compete with each other in the beam

private:
    // In context a unit costs about half of what it costs alone.
    static constexpr float PRIOR_SHARE = 0.5f;

    void add(int unit, int i, int j, float weight) {
        arcs.push_back({unit, j * stride_ + i, weight});
        cells[arcs.back().to].reached = true;
    }

    // Both lists are sorted by phone node; whichever is behind leaps ahead.
    void join(const Trie::Match& written, const std::vector<Inventory::Member>& members,
              const std::vector<Trie::Match>& spoken) {
        auto member = members.begin();
        auto match = spoken.begin();
        while (member != members.end() && match != spoken.end()) {
            if (member->first < match->node) {
                member = std::lower_bound(member, members.end(), Inventory::Member(match->node, 0));
            } else if (match->node < member->first) {
                match = std::lower_bound(match, spoken.end(), Trie::Match{member->first, 0, 0});
            } else {
                for (auto same = match; same != spoken.end() && same->node == member->first; ++same)
                    add(member->second, written.end, same->end, written.weight + same->weight);
                ++member;
            }
        }
    }

    void look_ahead(const std::vector<Graphone>& units) {
        cells.back().heuristic = 0;
        for (int from = cells.size() - 2; from >= 0; --from)
            for (int index = cells[from].begin; index < cells[from].end; ++index) {
                const Arc& arc = arcs[index];
                const float cost = arc.unit == SKIP ? 0 : PRIOR_SHARE * units[arc.unit].prior;
                cells[from].heuristic = std::max(cells[from].heuristic, arc.weight + cost + cells[arc.to].heuristic);
            }
    }

    int stride_;
};
