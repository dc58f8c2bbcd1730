/* The hash join that finds each selected branch's group. Whether a branch is the first of its group cannot be
 * predicted, so the loop does not branch on it. */

SPECIALISED void find_groups_with(Groups *groups, const Branches *bucket, size_t words) {
    uint32_t *restrict table = groups->table, *restrict numbers = groups->numbers;
    uint64_t *restrict keys = groups->keys;
    const uint32_t *restrict selected = groups->places;
    const uint64_t *restrict idle = groups->idle, *restrict bucket_keys = bucket->keys;
    unsigned shift = 64 - groups->table_bits;
    size_t last_entry = UINT64_MAX >> shift, fresh = 1;

    for (size_t i = 0, count = groups->selected; i < count; i++) {
        /* Written as a new group's key, which is kept only if the table has no such group. */
        uint64_t *key = keys + fresh * words, hash = 0;
        for (size_t w = 0; w < words; w++)
            hash = hash_word(hash, key[w] = bucket_keys[selected[i] * words + w] & idle[w]);
        size_t entry = hash >> shift, group;
        for (;; entry = (entry + 1) & last_entry) {
            group = table[entry];
            group |= fresh & -(size_t)(group == 0);
            uint64_t difference = 0;
            for (size_t w = 0; w < words; w++)
                difference |= keys[group * words + w] ^ key[w];
            if (__builtin_expect(!difference, 1)) break;
        }
        table[entry] = (uint32_t)group;
        numbers[i] = (uint32_t)group - 1;
        fresh += group == fresh;
    }
    groups->count = fresh - 1;
}

static void find_groups(Groups *groups, const Branches *bucket) {
    WITH_WORDS(bucket->words, find_groups_with(groups, bucket, words));
}
