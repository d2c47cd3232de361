//! An inequality over the design variables.

use crate::base::tolerances::BACKWARD_ERROR;
use crate::problem::variables::Domain;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::hash::{DefaultHasher, Hash, Hasher};

/// The costs that the master bounds, in the operator's scaled money. They index `Costs`, and cut ids hash their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Subject {
    /// The operator's, under the worst attack.
    Attacked,
    /// The operator's, in normal times.
    Normal,
    /// The worst shortage cost of any one item.
    Shortage,
    /// What is unmet in normal times of the demand that must be met. It must be 0.
    Unmet,
}

pub(crate) type Costs = [f64; 4];

/// subject >= constant - the slopes of the variables taken + carry * the shortage cost.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Cut {
    pub id: u64,
    pub subject: Subject,
    pub constant: f64,
    #[serde(serialize_with = "write_slopes", deserialize_with = "read_slopes")]
    pub slopes: Vec<f64>,
    pub carry: f64,
    /// It holds for designs that open at most this many of each of these sets.
    pub conditions: Vec<(u32, u32)>,
}

impl Cut {
    /// The constant is lowered by enough to cover the rounding of any sum of its terms.
    pub fn new(subject: Subject, constant: f64, slopes: Vec<f64>, carry: f64, conditions: Vec<(u32, u32)>) -> Self {
        // Wherever the cut says anything, no term of it is larger than this.
        let size = constant.abs() - slopes.iter().map(|slope| slope.min(0.0)).sum::<f64>();
        let constant = constant - BACKWARD_ERROR * size;
        let mut hasher = DefaultHasher::new();
        (subject, &conditions).hash(&mut hasher);
        slopes.iter().chain([&constant, &carry]).for_each(|number| number.to_bits().hash(&mut hasher));
        Self { id: hasher.finish(), subject, constant, slopes, carry, conditions }
    }

    /// With no shortage cost.
    pub fn at(&self, point: &[f64]) -> f64 {
        self.constant - self.slopes.iter().zip(point).map(|(slope, share)| slope * share).sum::<f64>()
    }

    pub fn holds_in(&self, domain: &Domain) -> bool {
        self.conditions.iter().all(|&(set, most)| domain.counts[set as usize].1 <= most as usize)
    }
}

/// In one block, as slopes are most of what the loop sends, and serde would take them one at a time.
fn write_slopes<S: Serializer>(slopes: &[f64], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_bytes(Vec::from_iter(slopes.iter().map(|slope| slope.to_le_bytes())).as_flattened())
}

fn read_slopes<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<f64>, D::Error> {
    Ok(<&[u8]>::deserialize(deserializer)?.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect())
}
