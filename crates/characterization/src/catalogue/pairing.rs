//! Which valve of one catalogue is which of another.

use std::hash::Hash;

use foldhash::{HashMap, HashSet};

use crate::Curve;

/// A text without regard to its case and its blanks.
fn plain(text: &str) -> String {
    let mut plain = text.to_lowercase();
    plain.retain(|letter| !letter.is_whitespace());
    plain
}

pub(super) type Series = (Option<String>, Option<String>);

pub(super) fn series(curve: &Curve) -> Series {
    (curve.identity.maker().map(plain), curve.identity.series().map(plain))
}

pub(super) fn name(curve: &Curve) -> String {
    plain(curve.name())
}

pub(super) fn size(curve: &Curve) -> Option<u64> {
    curve.identity.dn().map(f64::to_bits)
}

fn figures(curve: &Curve) -> Vec<[u64; 2]> {
    curve.points_in_units_of(curve).into_iter().map(|point| [point.0, point.1].map(f64::to_bits)).collect()
}

/// The file and the sheet, without the folders, which differ from one edition to the next.
fn file_name(curve: &Curve) -> &str {
    valvefit_base::file_name(curve.source())
}

struct Pairing<'a> {
    old: &'a [&'a Curve],
    new: &'a [&'a Curve],
    /// For each new valve, its old one.
    pairs: Vec<Option<usize>>,
    is_taken: Vec<bool>,
}

impl<'a> Pairing<'a> {
    /// Pairs the valves that are left by a key, which `keys` gives for an old valve and for a new one. Where several
    /// share a key, those of the same figures go together, and then those of the same file.
    fn by<K: Hash + Eq>(&mut self, keys: [&dyn Fn(&'a Curve) -> Option<K>; 2], may_pair: fn(&Curve, &Curve) -> bool) {
        let (old, new) = (self.old, self.new);
        if self.pairs.iter().all(Option::is_some) {
            return;
        }
        let mut groups: HashMap<K, [Vec<usize>; 2]> = HashMap::default();
        for i in (0..old.len()).filter(|&i| !self.is_taken[i]) {
            keys[0](old[i]).into_iter().for_each(|key| groups.entry(key).or_default()[0].push(i));
        }
        for j in (0..new.len()).filter(|&j| self.pairs[j].is_none()) {
            keys[1](new[j]).and_then(|key| groups.get_mut(&key)).into_iter().for_each(|group| group[1].push(j));
        }
        for mut group in groups.into_values().filter(|group| !group[1].is_empty()) {
            if group.iter().any(|side| side.len() > 1) {
                self.within(&mut group, |curve| (figures(curve), file_name(curve)), true, may_pair);
                self.within(&mut group, figures, true, may_pair);
                self.within(&mut group, Curve::source, false, may_pair);
                self.within(&mut group, file_name, false, may_pair);
            }
            self.within(&mut group, |_| (), false, may_pair);
        }
    }

    /// Pairs the valves of a group that agree in one more thing, and takes them out of it. Several that agree are
    /// paired only if they `are_alike`, so that it does not matter how.
    fn within<K: Hash + Eq>(
        &mut self,
        group: &mut [Vec<usize>; 2],
        key: impl Fn(&'a Curve) -> K,
        are_alike: bool,
        may_pair: fn(&Curve, &Curve) -> bool,
    ) {
        let mut agreeing: HashMap<K, [Vec<usize>; 2]> = HashMap::default();
        for (side, curves) in [self.old, self.new].into_iter().enumerate() {
            group[side]
                .iter()
                .for_each(|&position| agreeing.entry(key(curves[position])).or_default()[side].push(position));
        }
        for [old, new] in agreeing.into_values().filter(|sides| are_alike || sides.iter().all(|side| side.len() == 1)) {
            for (i, j) in old.into_iter().zip(new).filter(|&(i, j)| may_pair(self.old[i], self.new[j])) {
                (self.pairs[j], self.is_taken[i]) = (Some(i), true);
            }
        }
        group[0].retain(|&i| !self.is_taken[i]);
        group[1].retain(|&j| self.pairs[j].is_none());
    }

    fn by_the_same<K: Hash + Eq>(
        &mut self,
        key: impl Fn(&'a Curve) -> Option<K>,
        may_pair: fn(&Curve, &Curve) -> bool,
    ) {
        self.by([&key, &key], may_pair);
    }

    /// Within a series, by name and then by size. `renamed` gives the new name of an old series.
    fn in_series(&mut self, renamed: &dyn Fn(&Curve) -> Option<Series>) {
        let by_name = |series: Option<Series>, curve: &Curve| Some((series?, name(curve)));
        self.by([&|old| by_name(renamed(old), old), &|new| by_name(Some(series(new)), new)], sizes_agree);
        let by_size =
            |series: Option<Series>, curve: &Curve| Some((series.filter(|own| own.1.is_some())?, size(curve)?));
        self.by([&|old| by_size(renamed(old), old), &|new| by_size(Some(series(new)), new)], |_, _| true);
        self.by([&|old| by_name(renamed(old), old), &|new| by_name(Some(series(new)), new)], |_, _| true);
    }

    /// The series that valves of an old series were found in, if that is one.
    fn renamed_series(&self) -> HashMap<Series, Option<Series>> {
        let mut renamed = HashMap::default();
        for (new, old) in self.new.iter().zip(&self.pairs).filter_map(|(new, old)| Some((new, self.old[(*old)?]))) {
            let found = Some(series(new));
            let known: &mut Option<Series> = renamed.entry(series(old)).or_insert(found.clone());
            known.take_if(|known| Some(&*known) != found.as_ref());
        }
        renamed
    }
}

/// What only one side states does not disagree.
pub(super) fn agree<T: PartialEq>(one: Option<T>, other: Option<T>) -> bool {
    one.zip(other).is_none_or(|(one, other)| one == other)
}

fn sizes_agree(old: &Curve, new: &Curve) -> bool {
    agree(size(old), size(new))
}

fn makers_and_sizes_agree(old: &Curve, new: &Curve) -> bool {
    agree(series(old).0, series(new).0) && sizes_agree(old, new)
}

fn nothing_disagrees(old: &Curve, new: &Curve) -> bool {
    makers_and_sizes_agree(old, new) && agree(series(old).1, series(new).1)
}

/// For each new valve, the position of the same valve among the old ones.
///
/// Valves are the same if they have one maker, series and name, or one maker, series and size. Of those that are left,
/// a valve is another's if it alone has its name and nothing that both state differs, or if it has its very figures.
/// A series whose valves turn up so under another name is taken as renamed, with the rest of its sizes.
pub fn pair_valves(old: &[&Curve], new: &[&Curve]) -> Vec<Option<usize>> {
    let mut pairing = Pairing { old, new, pairs: vec![None; new.len()], is_taken: vec![false; old.len()] };
    pairing.by_the_same(|curve| Some(&curve.identity), |_, _| true);
    pairing.in_series(&|old| Some(series(old)));
    pairing.by_the_same(|curve| Some(name(curve)), nothing_disagrees);
    pairing.by_the_same(|curve| Some((figures(curve), size(curve))), makers_and_sizes_agree);
    if pairing.pairs.contains(&None) && pairing.is_taken.contains(&false) {
        let renamed = pairing.renamed_series();
        pairing.in_series(&|old| renamed.get(&series(old))?.clone());
    }
    pairing.pairs
}

/// For each valve, the position of the table that it is to be checked against. Several valves may have one.
///
/// A lone table is that of every valve. Among several, it is the same valve's, as [`pair_valves`] finds it. A valve that is
/// left has the only table of its name, unless that is another maker's, or of another series though its own is there.
pub fn references(tables: &[&Curve], valves: &[&Curve]) -> Vec<Option<usize>> {
    if tables.len() == 1 {
        return vec![Some(0); valves.len()];
    }
    let (mut by_identity, mut by_name) = (HashMap::default(), HashMap::default());
    for (position, table) in tables.iter().enumerate() {
        by_identity.entry(&table.identity).and_modify(|only| *only = None).or_insert(Some(position));
        by_name.entry(name(table)).and_modify(|only| *only = None).or_insert(Some(position));
    }
    let all_series: HashSet<Series> = tables.iter().map(|table| series(table)).collect();
    let namesake = |valve: &Curve| {
        let (position, own) = ((*by_name.get(&name(valve))?)?, series(valve));
        let other = series(tables[position]);
        (own == other || (agree(own.0.as_ref(), other.0.as_ref()) && (own.1.is_none() || !all_series.contains(&own))))
            .then_some(position)
    };
    let found = |(valve, paired): (&&Curve, Option<usize>)| {
        paired.or_else(|| *by_identity.get(&valve.identity)?).or_else(|| namesake(valve))
    };
    valves.iter().zip(pair_valves(tables, valves)).map(found).collect()
}
