// A maximum flow from several sources to any of some goals, in the first layer.
#pragma once
#include "../model/model.hpp"

class MaximumFlow {
public:
    // `capacity` is for each arc of the layer, and `supply` for each of its nodes.
    MaximumFlow(const Model& model, Reals capacity, Reals supply, const Ints& goals)
        : model(model),
          capacity(std::move(capacity)),
          flow(this->capacity.size()),
          excess(std::move(supply)),
          dust(DUST * *std::max_element(excess.begin(), excess.end())) {
        for (int goal : goals) excess[goal] = -INF;
    }

    // What these arcs carried is left at their tails.
    void fail(const Ints& arcs) {
        for (int arc : arcs) {
            push(arc, -flow[arc]);
            capacity[arc] = 0;
        }
    }

    // Sends all that can be sent. Returns the sources' side of a minimum cut in its connected
    // parts, each sorted. There are none if everything arrives.
    std::vector<Ints> send() {
        Flags is_cut_off(excess.size());
        for (size_t node = 0; node < excess.size(); ++node)
            while (excess[node] > dust && !is_cut_off[node]) augment(node, is_cut_off);
        std::vector<Ints> parts;
        for (size_t node = 0; node < excess.size(); ++node)
            if (is_cut_off[node]) parts.push_back(take_part(node, is_cut_off));
        return parts;
    }

private:
    static constexpr double DUST = 1e-6;  // as a share of the largest supply, less counts as 0

    struct Step {
        int node;
        int previous;  // in the search's queue
        int arc;
        int sign;  // -1 against the arc
    };

    const Model& model;
    Reals capacity;
    Reals flow;
    Reals excess;  // of each node; where it is negative, flow may end
    double dust;

    void push(int arc, double units) {
        flow[arc] += units;
        excess[model.arcs[arc].tail] -= units;
        excess[model.arcs[arc].head] += units;
    }

    double room(const Step& step) const {
        return step.sign > 0 ? capacity[step.arc] - flow[step.arc] : flow[step.arc];
    }

    // Along a path of fewest hops. Where there is none, all that the source reaches is cut off.
    void augment(int source, Flags& is_cut_off) {
        std::vector<Step> queue{{source, -1, -1, 0}};
        auto reach = [&](Step step) {
            if (is_cut_off[step.node] || room(step) <= dust) return;
            is_cut_off[step.node] = true;
            queue.push_back(step);
        };
        is_cut_off[source] = true;
        for (int i = 0; i < int(queue.size()); ++i) {
            int node = queue[i].node;
            if (excess[node] < -dust) {
                double units = std::min(excess[source], -excess[node]);
                for (int j = i; j; j = queue[j].previous) units = std::min(units, room(queue[j]));
                for (int j = i; j; j = queue[j].previous) push(queue[j].arc, queue[j].sign * units);
                for (const Step& step : queue) is_cut_off[step.node] = false;
                return;
            }
            for (const Hop& hop : model.hops_from[node]) reach({hop.node, i, hop.arc, 1});
            for (const Hop& hop : model.hops_to[node]) reach({hop.node, i, hop.arc, -1});
        }
    }

    Ints take_part(int first, Flags& is_left) const {
        Ints part{first};
        is_left[first] = false;
        for (size_t i = 0; i < part.size(); ++i)
            for (const Hops* hops : {&model.hops_from, &model.hops_to})
                for (const Hop& hop : (*hops)[part[i]])
                    if (std::exchange(is_left[hop.node], false)) part.push_back(hop.node);
        std::sort(part.begin(), part.end());
        return part;
    }
};
