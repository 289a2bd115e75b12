// Finds and scores words under one joint n-gram of letters and phones.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <map>
#include <optional>
#include <variant>

#include "beam.hpp"

namespace py = pybind11;

namespace {

template <class Number>
using Array = py::array_t<Number, py::array::c_style | py::array::forcecast>;
using Input = std::variant<Text, std::vector<std::map<Text, float>>>;  // exact symbols, or slots; empty is free
using Found = std::tuple<Text, Text, float, float, std::vector<int>>;
using Scored = std::optional<std::pair<float, std::vector<int>>>;

class Decoder {
public:
    // Units from `seen` on never occurred in training, and are used only where the others find nothing.
    Decoder(const std::vector<std::tuple<Text, Text, int>>& units, size_t seen, std::map<char32_t, Text> stressed,
            WeightedAutomaton automaton, bool backward, Ngram ngram)
        : ngram_(std::move(ngram)), automaton_(std::move(automaton)), stressed_(std::move(stressed)),
          backward_(backward), units_(describe(units, seen)), usual_(units_, seen), all_(units_, units_.size()) {}

    std::vector<Found> search(const Input& letters, const Input& phones, size_t n, size_t max_active, float beam,
                              bool by_stress) const {
        std::vector<Found> found;
        for (Path& path : decode(letters, phones, n, {std::max<size_t>(max_active, 2), beam, by_stress})) {
            Text written, spoken;
            for (int unit : path.units) written += units_[unit].letters, spoken += units_[unit].phones;
            found.emplace_back(turned(written), turned(spoken), path.score, path.evidence, turned(path.units));
        }
        return found;
    }

    std::vector<Scored> score(const std::vector<std::pair<Text, Text>>& words) const {
        std::vector<Scored> scored;
        for (const auto& [letters, phones] : words) {
            const auto paths = decode(letters, phones, 1, FORCED);
            scored.push_back(paths.empty() ? Scored() : std::pair(paths[0].score, turned(paths[0].units)));
        }
        return scored;
    }

private:
    static constexpr BeamSearch::Limits FORCED{12, 9, false};
    static constexpr float WIDER = 8;  // nats added to the beam when it finds too little

    std::vector<Path> decode(const Input& letters, const Input& phones, size_t n, BeamSearch::Limits limits) const {
        const ConfusionNetwork written = network(letters, {}), spoken = network(phones, stressed_);
        std::vector<Path> paths;
        for (const Inventory* inventory : {&usual_, &all_}) {
            const Lattice lattice(units_, *inventory, written, spoken);
            for (int attempt = 0; attempt < 3; ++attempt, limits.beam += WIDER) {
                paths = BeamSearch(ngram_, automaton_, units_, lattice, limits).run(n);
                if (paths.size() == n) return paths;
            }
            if (!paths.empty()) break;
            limits.max_active *= 4;
        }
        return paths;
    }

    template <class Sequence>
    Sequence turned(Sequence sequence) const {
        if (backward_) std::reverse(sequence.begin(), sequence.end());
        return sequence;
    }

    // An unstressed vowel stands for each of its stressed forms.
    ConfusionNetwork network(const Input& input, const std::map<char32_t, Text>& forms) const {
        ConfusionNetwork slots;
        const auto offer = [&](char32_t symbol, float weight) {
            const auto found = forms.find(symbol);
            if (found == forms.end()) return void(slots.back().options.emplace_back(symbol, weight));
            for (char32_t form : found->second) slots.back().options.emplace_back(form, weight);
        };
        if (const Text* text = std::get_if<Text>(&input)) {
            for (char32_t symbol : *text) slots.emplace_back(), offer(symbol, 0);
        } else {
            for (const auto& slot : std::get<1>(input)) {
                slots.emplace_back();
                for (const auto& [symbol, weight] : slot)
                    symbol.empty() ? void(slots.back().skip = weight) : offer(symbol[0], weight);
            }
        }
        return turned(std::move(slots));
    }

    std::vector<Graphone> describe(const std::vector<std::tuple<Text, Text, int>>& units, size_t seen) const {
        if (int(units.size()) != ngram_.unit_count() || seen > units.size())
            throw std::invalid_argument("the units are not those of the n-gram");
        std::map<char32_t, char32_t> unstressed;
        for (const auto& [plain, forms] : stressed_)
            for (char32_t form : forms) unstressed[form] = plain;
        std::vector<Graphone> described;
        for (const auto& [letters, phones, kind] : units) {
            const float prior = ngram_.log_probability(ngram_.child(Ngram::ROOT, described.size()));
            Graphone& unit = described.emplace_back(Graphone{turned(letters), turned(phones), kind, prior, {}, {}, {}});
            for (char32_t letter : unit.letters) unit.of_letters.add(letter);
            for (char32_t phone : unit.phones) {
                unit.of_phones.add(phone);
                unit.of_unstressed.add(unstressed.count(phone) ? unstressed[phone] : phone);
            }
        }
        return described;
    }

    const Ngram ngram_;
    const WeightedAutomaton automaton_;
    const std::map<char32_t, Text> stressed_;
    const bool backward_;
    const std::vector<Graphone> units_;
    const Inventory usual_, all_;
};

}  // namespace

PYBIND11_MODULE(_decoder, module) {
    py::class_<Decoder>(module, "Decoder")
        .def(py::init([](const std::vector<std::tuple<Text, Text, int>>& units, size_t seen,
                         std::map<char32_t, Text> stressed, decltype(WeightedAutomaton::transitions) transitions,
                         std::vector<float> finals, bool backward, Array<int32_t> tokens, Array<int32_t> child_counts,
                         Array<int16_t> probabilities, Array<int16_t> backoffs) {
            const auto size = tokens.size();
            if (child_counts.size() != size || probabilities.size() != size || backoffs.size() != size)
                throw std::invalid_argument("the n-gram's arrays differ in length");
            return new Decoder(units, seen, std::move(stressed), {std::move(transitions), std::move(finals)}, backward,
                               Ngram(size, tokens.data(), child_counts.data(), probabilities.data(), backoffs.data()));
        }))
        .def("search", &Decoder::search, py::call_guard<py::gil_scoped_release>())
        .def("score", &Decoder::score, py::call_guard<py::gil_scoped_release>());
}
