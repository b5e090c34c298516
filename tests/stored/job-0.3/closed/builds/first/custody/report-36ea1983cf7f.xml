<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<!DOCTYPE vers:AcceptanceFile>
<vers:AcceptanceMessage xmlns:vers="http://www.prov.vic.gov.au/gservice/standard/pros99007.htm">
 <vers:Version>1.0</vers:Version>
 <vers:TransferReference>TR 2026/0002</vers:TransferReference>
 <vers:AcceptanceDate>2026-12-20</vers:AcceptanceDate>
 <vers:Acknowledgement>
  <vers:YourReference>
   <vers:VEOIdentifier>
    <vers:AgencyIdentifier><vers:Text>2876</vers:Text></vers:AgencyIdentifier>
    <vers:SeriesIdentifier><vers:Text>13181</vers:Text></vers:SeriesIdentifier>
    <vers:FileIdentifier><vers:Text>24/0001</vers:Text></vers:FileIdentifier>
    <vers:VERSRecordIdentifier><vers:Text>AGENDA</vers:Text></vers:VERSRecordIdentifier>
   </vers:VEOIdentifier>
  </vers:YourReference>
 </vers:Acknowledgement>
 <vers:Acknowledgement>
  <vers:YourReference>
   <vers:VEOIdentifier>
    <vers:AgencyIdentifier><vers:Text>2876</vers:Text></vers:AgencyIdentifier>
    <vers:SeriesIdentifier><vers:Text>13181</vers:Text></vers:SeriesIdentifier>
    <vers:FileIdentifier><vers:Text>24/0001</vers:Text></vers:FileIdentifier>
    <vers:VERSRecordIdentifier><vers:Text>BUDGET</vers:Text></vers:VERSRecordIdentifier>
   </vers:VEOIdentifier>
  </vers:YourReference>
 </vers:Acknowledgement>
</vers:AcceptanceMessage>
