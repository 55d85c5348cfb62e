//! The device and its three pipelines, opened once for the process.

use std::fmt::Display;
use std::sync::OnceLock;

use pollster::block_on;
use wgpu::{BufferBindingType, ComputePipeline, ErrorFilter};

use crate::{Error, ErrorKind, Result};

/// The bytes that the shader's `Parameters` take.
pub(super) const PARAMETERS_SIZE: wgpu::BufferSize = wgpu::BufferSize::new(48).unwrap();

#[derive(Debug)]
pub(super) struct Device {
    pub(super) name: String,
    pub(super) device: wgpu::Device,
    pub(super) queue: wgpu::Queue,
    pub(super) bindings: wgpu::BindGroupLayout,
    pub(super) settle: ComputePipeline,
    pub(super) finish: ComputePipeline,
    pub(super) reduce: ComputePipeline,
}

impl Device {
    pub(super) fn shared() -> Result<&'static Device> {
        static SHARED: OnceLock<Result<Device>> = OnceLock::new();
        let shared = SHARED.get_or_init(Device::open).as_ref();
        shared.map_err(|error| Error::new(error.kind(), error.to_string()))
    }

    fn open() -> Result<Device> {
        let adapter = adapter().ok_or_else(|| {
            let message = "no GPU adapter was found; a driver for Vulkan, Metal or Direct3D 12 is \
                           needed";
            Error::new(ErrorKind::Unsupported, message)
        })?;
        let info = adapter.get_info();
        let descriptor = wgpu::DeviceDescriptor {
            // What every device with compute shaders offers, among it bindings of 128 MiB.
            required_limits: wgpu::Limits::downlevel_defaults(),
            ..Default::default()
        };
        let (device, queue) = block_on(adapter.request_device(&descriptor)).map_err(failed)?;

        let (bindings, [settle, finish, reduce]) = checked(&device, || pipelines(&device))?;
        let name = format!("{} ({})", info.name, info.backend);
        Ok(Device { name, device, queue, bindings, settle, finish, reduce })
    }
}

/// The fastest adapter, unless `WGPU_BACKEND` or `WGPU_POWER_PREF` asks for another.
fn adapter() -> Option<wgpu::Adapter> {
    // Without a back end for this platform, making an instance panics.
    if wgpu::Instance::enabled_backend_features().is_empty() {
        return None;
    }
    let instance =
        wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let power_preference =
        wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
    let options = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
    block_on(instance.request_adapter(&options)).ok()
}

fn pipelines(device: &wgpu::Device) -> (wgpu::BindGroupLayout, [ComputePipeline; 3]) {
    let entry = |binding: u32, ty: BufferBindingType| wgpu::BindGroupLayoutEntry {
        binding,
        visibility: wgpu::ShaderStages::COMPUTE,
        ty: wgpu::BindingType::Buffer {
            ty,
            has_dynamic_offset: ty == BufferBindingType::Uniform,
            min_binding_size: None,
        },
        count: None,
    };
    let bindings = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: None,
        entries: &[
            entry(0, BufferBindingType::Uniform),
            entry(1, BufferBindingType::Storage { read_only: true }),
            entry(2, BufferBindingType::Storage { read_only: true }),
            entry(3, BufferBindingType::Storage { read_only: false }),
            entry(4, BufferBindingType::Storage { read_only: false }),
        ],
    });
    let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        bind_group_layouts: &[Some(&bindings)],
        ..Default::default()
    });
    let module = device.create_shader_module(wgpu::include_wgsl!("state_maps.wgsl"));
    let pipelines = ["settle", "finish", "reduce"].map(|name| {
        device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(name),
            layout: Some(&layout),
            module: &module,
            entry_point: Some(name),
            compilation_options: Default::default(),
            cache: None,
        })
    });
    (bindings, pipelines)
}

/// Runs `work` and returns the errors that it causes on the device, which would otherwise panic.
pub(super) fn checked<T>(device: &wgpu::Device, work: impl FnOnce() -> T) -> Result<T> {
    let scopes = [ErrorFilter::Validation, ErrorFilter::Internal, ErrorFilter::OutOfMemory]
        .map(|filter| device.push_error_scope(filter));
    let outcome = work();
    // Every scope must be popped, the innermost first.
    let error = scopes.into_iter().rev().fold(None, |first, scope| first.or(block_on(scope.pop())));
    error.map_or(Ok(outcome), |error| Err(failed(error)))
}

pub(super) fn failed(why: impl Display) -> Error {
    Error::new(ErrorKind::Unsupported, format!("the GPU failed: {why}"))
}
