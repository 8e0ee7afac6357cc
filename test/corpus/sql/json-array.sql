-- { users { skills { name } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select '[' || array_to_string(array(
     select coalesce(to_json(t6."name"::text)::text, 'null')
     from (
       select t5."id" as k0, min(e4.n) as n
       from
        jsonb_array_elements(case when jsonb_typeof((p2.c1 -> 'skills')) = 'array' then (p2.c1 -> 'skills') end) with ordinality e4 (v, n)
        cross join lateral (
         select t5."id"
         from "public"."tags" t5
         where t5."id" = (
           select
            case
             when (e4.v ->> 'tag_id')::text ~ '^(0|-?[1-9][0-9]{0,18})$' then case
              when (e4.v ->> 'tag_id')::text::numeric between -9223372036854775808 and 9223372036854775807 then (e4.v ->> 'tag_id')::text::bigint
             end
            end)
         offset 0) t5
       group by 1) d3
      cross join lateral (select t6."id", t6."name" from "public"."tags" t6 where t6."id" = d3.k0 offset 0) t6
     order by d3.n, t6."id" limit 100001),
    ',') || ']' as v
  from (select t1."id" as c0, t1."options" as c1 from "public"."users" t1 where t1."deleted_at" is null order by 1 limit 100001) p2
  order by p2.c0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(
        concat(cast('' as char(16777216) character set utf8mb4), if(t6.`name` is null, 'null', json_quote(convert(t6.`name` using utf8mb4)))
        ), ',')
       order by d3.n, t6.`id` separator ''),
      ''),
     count(*), ']')
   from (
     select t5.`id` as k0, min(e4.n) as n
     from json_table(
       case when json_type(json_extract(p2.c1, '$."skills"')) = 'ARRAY' then json_extract(p2.c1, '$."skills"') end,
       '$[*]' columns (n for ordinality, v json path '$')) e4
      straight_join `tags` t5
     where t5.`id` = case when convert(convert(
         case when json_type(json_extract(e4.v, '$."tag_id"')) <> 'NULL' then json_unquote(json_extract(e4.v, '$."tag_id"'))
         end using utf8mb4) collate utf8mb4_bin using utf8mb4
       ) regexp '^(0|-{0,1}[1-9][0-9]{0,19})$' then case when cast(convert(cast(convert(convert(
             case when json_type(json_extract(e4.v, '$."tag_id"')) <> 'NULL' then json_unquote(json_extract(e4.v, '$."tag_id"'))
             end using utf8mb4) collate utf8mb4_bin using utf8mb4) as signed) using utf8mb4) as binary) = cast(convert(convert(
           case when json_type(json_extract(e4.v, '$."tag_id"')) <> 'NULL' then json_unquote(json_extract(e4.v, '$."tag_id"'))
           end using utf8mb4) collate utf8mb4_bin using utf8mb4) as binary) then cast(convert(convert(
           case when json_type(json_extract(e4.v, '$."tag_id"')) <> 'NULL' then json_unquote(json_extract(e4.v, '$."tag_id"'))
           end using utf8mb4) collate utf8mb4_bin using utf8mb4) as signed)
       end
      end
     group by 1) d3
    straight_join `tags` t6
   where t6.`id` = d3.k0)) as v
from (select t1.`id` as c0, t1.`options` as c1 from `users` t1 where t1.`deleted_at` is null order by t1.`id` limit 100001) p2
order by p2.c0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), if (t8.`name` is null, 'null', json_quote(convert (t8.`name` using utf8mb4)))),
        ',')
       order by d3.n, t8.`id` separator ''),
      ''),
     count(*), ']')
   from (
     select t5.`id` as o0, t7.`id` as k0, min(e6.n) as n
     from (
       select distinct p2.c1 as c0
       from (select t1.`id` as c0, t1.`id` as c1 from `users` t1 where t1.`deleted_at` is null order by t1.`id` limit 100001) p2) s4
      straight_join `users` t5
      cross join json_table (
       case
        when json_type(json_extract(case when json_valid(t5.`options`) then convert (t5.`options` using utf8mb4) end, '$."skills"')
        ) = 'ARRAY' then json_extract(case when json_valid(t5.`options`) then convert (t5.`options` using utf8mb4) end, '$."skills"')
       end, '$[*]' columns (n for ordinality, v json path '$')) e6
      straight_join `tags` t7
     where
      t5.`id` = s4.c0
      and t7.`id` = case when convert (convert (
         case when json_type(json_extract(e6.v, '$."tag_id"')) <> 'NULL' then json_unquote(json_extract(e6.v, '$."tag_id"'))
         end using utf8mb4) collate utf8mb4_bin using utf8mb4
       ) regexp '^(0|-{0,1}[1-9][0-9]{0,19})$' then case when cast(convert (cast(convert (convert (
             case when json_type(json_extract(e6.v, '$."tag_id"')) <> 'NULL' then json_unquote(json_extract(e6.v, '$."tag_id"'))
             end using utf8mb4) collate utf8mb4_bin using utf8mb4) as signed) using utf8mb4) as binary) = cast(convert (convert (
           case when json_type(json_extract(e6.v, '$."tag_id"')) <> 'NULL' then json_unquote(json_extract(e6.v, '$."tag_id"'))
           end using utf8mb4) collate utf8mb4_bin using utf8mb4) as binary) then cast(convert (convert (
           case when json_type(json_extract(e6.v, '$."tag_id"')) <> 'NULL' then json_unquote(json_extract(e6.v, '$."tag_id"'))
           end using utf8mb4) collate utf8mb4_bin using utf8mb4) as signed)
       end
      end
     group by 1, 2) d3
    straight_join `tags` t8
   where d3.o0 = p2.c1 and t8.`id` = d3.k0)) as v
from (select t1.`id` as c0, t1.`id` as c1 from `users` t1 where t1.`deleted_at` is null order by t1.`id` limit 100001) p2
order by p2.c0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select (
    select '[' || coalesce(group_concat(json_quote(cast(t6."name" as text)), ',' order by d3.n, t6."id"), '') || ']'
    from (
      select t5."id" as k0, min((e4.key + 1)) as n
      from json_each(
        case
         when json_type((case when json_valid(p2.c1, 5) then p2.c1 end -> '$."skills"')
         ) = 'array' then (case when json_valid(p2.c1, 5) then p2.c1 end -> '$."skills"')
        end) e4
       cross join "tags" t5
      where
       (random() & 255 or joinery_tick (t5."id"))
       and t5."id" = case when cast(cast(cast(case json_type(
            case when e4.type in ('true', 'false') then e4.type when e4.type in ('object', 'array') then e4.value else json_quote(e4.value)
            end, '$."tag_id"') when 'true' then 'true' when 'false' then 'false'
            else json_extract(
             case when e4.type in ('true', 'false') then e4.type when e4.type in ('object', 'array') then e4.value else json_quote(e4.value)
             end, '$."tag_id"') || ''
           end as text) as integer) as text) = cast(case json_type(
          case when e4.type in ('true', 'false') then e4.type when e4.type in ('object', 'array') then e4.value else json_quote(e4.value)
          end, '$."tag_id"') when 'true' then 'true' when 'false' then 'false'
          else json_extract(
           case when e4.type in ('true', 'false') then e4.type when e4.type in ('object', 'array') then e4.value else json_quote(e4.value)
           end, '$."tag_id"') || ''
         end as text) then cast(cast(case json_type(
           case when e4.type in ('true', 'false') then e4.type when e4.type in ('object', 'array') then e4.value else json_quote(e4.value)
           end, '$."tag_id"') when 'true' then 'true' when 'false' then 'false'
           else json_extract(
            case when e4.type in ('true', 'false') then e4.type when e4.type in ('object', 'array') then e4.value else json_quote(e4.value)
            end, '$."tag_id"') || ''
          end as text) as integer)
       end
      group by 1) d3
     cross join "tags" t6
    where t6."id" = d3.k0) as v
  from (
    select t1."id" as c0, t1."options" as c1
    from "users" t1
    where (random() & 255 or joinery_tick (t1."id")) and t1."deleted_at" is null
    order by t1."id" limit 100001) p2
  order by p2.c0 limit -1 offset 0) r;
