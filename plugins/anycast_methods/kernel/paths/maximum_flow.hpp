// A maximum flow from several sources to any of some goals, in the first layer.
#pragma once
#include "../model/model.hpp"

class MaximumFlow {
public:
    Reals flow;    // on each arc
    Reals fixed;   // the part of that which may not be turned back
    Reals excess;  // of each node: what it has yet to send. Where it is negative, flow may end

    // `capacity` is for each arc of the layer, and `supply` for each of its nodes. With
    // `is_symmetric`, a link's two arcs share theirs.
    MaximumFlow(const Model& model, Reals capacity, Reals supply, const Ints& goals,
                bool is_symmetric = false)
        : flow(capacity.size()),
          fixed(capacity.size()),
          excess(std::move(supply)),
          model(&model),
          capacity(std::move(capacity)),
          is_goal(excess.size()),
          is_reached(excess.size()),
          queue(excess.size()),
          opposite_share(is_symmetric),
          dust(DUST * *std::max_element(excess.begin(), excess.end())) {
        for (int goal : goals) is_goal[goal] = true;
    }

    void push(int arc, double units) {
        flow[arc] += units;
        excess[model->arcs[arc].tail] -= units;
        excess[model->arcs[arc].head] += units;
    }

    // Returns its capacity before.
    double widen(int arc, double units) {
        capacity[arc ^ 1] += opposite_share * units;
        return std::exchange(capacity[arc], capacity[arc] + units);
    }

    // What the arcs carried is left at their tails, and what the sites took at those.
    void fail(const Failure& failure) {
        for (int arc : failure.arcs) {
            push(arc, -flow[arc]);
            capacity[arc] = 0;
        }
        for (int node : failure.sites) is_goal[node] = false;
    }

    // Sends up to so many units on paths that leave all other flow as it is, and calls
    // visit(arcs, units) for each.
    template <class Visit>
    void send_from(int source, double units, Visit visit) {
        Ints arcs;
        for (start(source); units > dust && find_path(false);) {
            arcs.clear();
            for (int i = last; i; i = queue[i].previous) arcs.push_back(queue[i].arc);
            std::reverse(arcs.begin(), arcs.end());
            double sent = augment(units);
            visit(arcs, sent);
            units -= sent;
        }
        forget_from(0);
    }

    // Sends all that can be sent. Returns the sources' side of a minimum cut in its connected
    // parts, each sorted. There are none if everything arrives.
    std::vector<Ints> send() {
        for (size_t node = 0; node < excess.size(); ++node) {
            if (excess[node] <= dust || is_goal[node] || is_reached[node]) continue;
            for (start(node); excess[node] > dust && find_path(true);) augment(excess[node]);
            if (excess[node] <= dust) forget_from(0);
        }
        std::vector<Ints> parts;
        for (size_t node = 0; node < excess.size(); ++node)
            if (is_reached[node]) parts.push_back(take_part(node));
        return parts;
    }

private:
    static constexpr double DUST = 1e-6;  // as a share of the largest supply, less counts as 0

    struct Step {
        int node;
        int previous;  // in the queue
        int arc;
        int sign;  // -1 against the arc
    };

    const Model* model;
    Reals capacity;
    Flags is_goal;     // for each node
    Flags is_reached;  // likewise. Between searches, the nodes that are cut off
    std::vector<Step> queue;
    int next = 0;  // in the queue,
    int last = 0;  // and the newest
    double opposite_share;
    double dust;

    double room(const Step& step) const {
        if (step.sign < 0) return flow[step.arc] - fixed[step.arc];
        return capacity[step.arc] - flow[step.arc] - opposite_share * flow[step.arc ^ 1];
    }

    void start(int source) {
        queue[next = last = 0] = {source, 0, -1, 0};
        is_reached[source] = true;
    }

    void forget_from(int place) {
        next = queue[place].previous;
        for (; last >= place; --last) is_reached[queue[last].node] = false;
    }

    // Breadth first, until the path ends the queue. Where there is none, all that the source
    // reaches is cut off.
    bool find_path(bool may_turn_back) {
        auto is_end = [&](Step step) {
            if (is_reached[step.node] || room(step) <= dust) return false;
            is_reached[step.node] = true;
            queue[++last] = step;
            return is_goal[step.node] || (may_turn_back && excess[step.node] < -dust);
        };
        if (is_goal[queue[0].node]) return true;
        for (; next <= last; ++next) {
            int node = queue[next].node;
            for (const Hop& hop : model->hops_from[node])
                if (is_end({hop.node, next, hop.arc, 1})) return true;
            for (const Hop& hop : model->hops_to[node])
                if (may_turn_back && is_end({hop.node, next, hop.arc, -1})) return true;
        }
        return false;
    }

    // Along that path. Returns the units that it takes. The search goes on from the first arc that
    // is then full.
    double augment(double units) {
        if (int end = queue[last].node; !is_goal[end]) units = std::min(units, -excess[end]);
        for (int i = last; i; i = queue[i].previous) units = std::min(units, room(queue[i]));
        int first_full = std::max(last, 1);
        for (int i = last; i; i = queue[i].previous) {
            push(queue[i].arc, queue[i].sign * units);
            if (room(queue[i]) <= dust) first_full = i;
        }
        forget_from(first_full);
        return units;
    }

    Ints take_part(int first) {
        Ints part{first};
        is_reached[first] = false;
        for (size_t i = 0; i < part.size(); ++i)
            for (const Hops* hops : {&model->hops_from, &model->hops_to})
                for (const Hop& hop : (*hops)[part[i]])
                    if (std::exchange(is_reached[hop.node], false)) part.push_back(hop.node);
        std::sort(part.begin(), part.end());
        return part;
    }
};
