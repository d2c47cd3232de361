//! Enough of the network to draw the map and the production graph from a result alone.

use oad_network::{Activity, Kind, Network, SiteStatus};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Outline {
    pub locations: Vec<LocationOutline>,
    pub commodities: Vec<CommodityOutline>,
    pub boms: Vec<BomOutline>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LocationOutline {
    pub id: String,
    pub name: Option<String>,
    pub kind: Kind,
    /// Absent for a customer.
    pub status: Option<SiteStatus>,
    pub latitude: Option<f64>,
    pub longitude: Option<f64>,
    pub fixed_cost: f64,
    pub opening_cost: f64,
    pub protection_cost: Option<f64>,
    /// Units demanded here, over all commodities.
    pub demand: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CommodityOutline {
    pub id: String,
    pub name: Option<String>,
    pub unit: Option<String>,
    /// The transport load of one unit.
    pub load_units: f64,
    /// Whether any supplier offers it.
    pub supplied: bool,
    /// Units demanded, over all locations.
    pub demand: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BomOutline {
    pub id: String,
    pub inputs: Vec<Amount>,
    pub outputs: Vec<Amount>,
}

/// So much of a commodity a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Amount {
    pub commodity: String,
    pub amount: f64,
}

impl Outline {
    pub(crate) fn of(network: &Network) -> Self {
        let locations = network.locations.iter().map(|location| LocationOutline {
            id: location.id.clone(),
            name: location.name.clone(),
            kind: location.kind,
            status: location.is_site().then_some(location.status),
            latitude: location.position.map(|(latitude, _)| latitude),
            longitude: location.position.map(|(_, longitude)| longitude),
            fixed_cost: location.fixed_cost,
            opening_cost: location.opening_cost,
            protection_cost: location.protection_cost,
            demand: 0.0,
        });
        let commodities = network.commodities.iter().map(|commodity| CommodityOutline {
            id: commodity.id.clone(),
            name: commodity.name.clone(),
            unit: commodity.unit.clone(),
            load_units: commodity.load_units,
            supplied: false,
            demand: 0.0,
        });
        let amounts = |side: &[(usize, f64)]| {
            let named = |&(commodity, amount): &(usize, f64)| Amount {
                commodity: network.commodities[commodity].id.clone(),
                amount,
            };
            side.iter().map(named).collect()
        };
        let boms = network.boms.iter().map(|bom| BomOutline {
            id: bom.id.clone(),
            inputs: amounts(&bom.inputs),
            outputs: amounts(&bom.outputs),
        });
        let mut outline =
            Self { locations: locations.collect(), commodities: commodities.collect(), boms: boms.collect() };
        for demand in &network.demands {
            outline.locations[demand.location].demand += demand.quantity;
            outline.commodities[demand.commodity].demand += demand.quantity;
        }
        for process in &network.processes {
            if let Activity::Supply(commodity) = process.activity {
                outline.commodities[commodity].supplied = true;
            }
        }
        outline
    }
}
