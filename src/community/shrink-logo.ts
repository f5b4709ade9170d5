import { toHex } from '../chain/bytes.ts'
import { maxLogoBytes } from './rules/logo.ts'

const side = 96
const maxFileBytes = 10 * 2 ** 20

/** Crops a picture to a square, and redraws it small enough for the chain. That also drops its metadata. Gives hex. */
export async function shrinkLogo(file: Blob): Promise<string> {
  if (file.size > maxFileBytes) throw new Error('Choose a picture of up to 10 MB.')
  const picture = await createImageBitmap(file).catch((cause: unknown) => {
    throw new Error('This browser cannot read that file as a picture. Choose a PNG, JPEG or WebP.', { cause })
  })
  const canvas = Object.assign(document.createElement('canvas'), { width: side, height: side })
  const context = canvas.getContext('2d')!
  const crop = Math.min(picture.width, picture.height)
  context.imageSmoothingQuality = 'high'
  context.drawImage(picture, (picture.width - crop) / 2, (picture.height - crop) / 2, crop, crop, 0, 0, side, side)

  for (const quality of [undefined, 0.85, 0.6, 0.3]) {
    const type = quality ? 'image/jpeg' : 'image/png'
    const blob = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve, type, quality))
    if (blob && blob.size <= maxLogoBytes) return toHex(new Uint8Array(await blob.arrayBuffer()))
    // A JPEG has no transparency, and would turn it black.
    Object.assign(context, { globalCompositeOperation: 'destination-over', fillStyle: 'white' }).fillRect(
      0,
      0,
      side,
      side,
    )
  }
  throw new Error('This picture has too much detail for a logo. Choose a simpler one.')
}
