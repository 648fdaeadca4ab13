/* This many zeros announce a raw sample. One more is the end mark. */
#define ESCAPE {{ rice.params.escape }}u

/* The sample that is `rank`th nearest to the prediction, among those whose dead bits are zero. */
static int64_t sample_of_rank(const Plan *plan, int64_t rank)
{
    const int64_t prediction = shift_down(plan->prediction, plan->dead);
    int64_t value = shift_down(prediction - ((rank ^ prediction) & 1 ? ~rank : rank), 1);
{%- if rice.params.fold %}
    const int64_t low = shift_down(LOWEST, plan->dead), high = HIGHEST >> plan->dead;
    if (prediction < low + high && rank > prediction - 2 * low) value = low + rank;
    if (prediction >= low + high && rank >= 2 * high - prediction) value = high - rank;
{%- endif %}
    value = wrap(value * two_to(plan->dead));
    /* The largest value stands for the top cell of the grid. */
    return (value | (two_to(plan->dead) - 1)) == HIGHEST ? HIGHEST : value;
}

/* Reads what follows `zeros` zeros and a one. */
static int64_t take_sample(Decoder *d, const Plan *plan, unsigned zeros)
{
    if (zeros == ESCAPE) return wrap(take(d, WIDTH));
{%- if rice.params.rails %}
    const int64_t previous = *past(d, CHANNELS);
    if (previous == LOWEST || previous == HIGHEST) {
        if (zeros == 0) return previous;
        zeros--;
    }
{%- endif %}
    const int64_t rank = zeros * two_to(plan->k - plan->dead) + take(d, plan->k - plan->dead);
    require(d, rank <= MASK >> plan->dead);
    return sample_of_rank(plan, rank);
}

/* Returns 0 for the end mark. */
static int take_frame(Decoder *d, Sample *frame)
{
    for (unsigned channel = 0; channel < CHANNELS && is_sound(d); channel++) {
        unsigned zeros = 0;
        int64_t value;
        while (zeros <= ESCAPE && take(d, 1) == 0) zeros++;
        if (zeros > ESCAPE) {
            require(d, d->frame > 0 && channel == 0);
            return 0;
        }
        if (d->frame < WARM_UP_FRAMES) {
            require(d, zeros == 0);
            value = wrap(take(d, WIDTH));
        } else {
            Plan plan;
            make_plan(d, channel, &plan);
            value = take_sample(d, &plan, zeros);
{%- if rice.learns_from_gap() || rice.chooses() %}
            learn_from_error(d, channel, &plan, value);
{%- endif %}
        }
{%- if rice.params.dead_bits > 0 %}
        learn_live_bits(d, channel, value);
{%- endif %}
        remember(d, value);
        frame[channel] = (Sample)value;
    }
    return 1;
}
